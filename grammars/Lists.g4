grammar Lists;

list : '[' (item (',' item)* ','?)? ']' ;
item : NUMBER # Number
     | list   # Nested
     ;

NUMBER : [0-9]+ ;
SPACE  : [ \t\r\n]+ -> skip ;
