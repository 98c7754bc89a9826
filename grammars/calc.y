%token NUMBER NAME
%token ASSIGN ":="

%%

statement : NAME ":=" sum     { store($1, $3); }
          | sum               { printf("{%d}\n", $1); }
          ;
sum       : sum '+' product   { $$ = $1 + $3; }
          | product
          ;
product   : product '*' atom  { $$ = $1 * $3; }
          | atom
          ;
atom      : NUMBER | NAME | '(' sum ')' ;
