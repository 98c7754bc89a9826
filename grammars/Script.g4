grammar Script;

script : (expr ';')+ EOF ;

expr : <assoc=right> expr '^' expr  // binds tightest
     | expr op=('*' | '/') expr
     | expr op=('+' | '-') expr
     | call
     | NAME
     | NUMBER
     ;

call : expr '(' (args+=expr (',' args+=expr)*)? ')' ;

NAME   : [a-z]+ ;
NUMBER : [0-9]+ ;
SPACE  : [ \t\r\n]+ -> skip ;
