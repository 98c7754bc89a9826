/* What the actions of the random Bison grammars call. See driver.c. */
#include <stdio.h>

const char *node(const char *tag, int count, ...);
const char *digit(int value);
const char *mark(const char *tag, const char *seen);
void trace(const char *tag);
void result(const char *value);
void discard(const char *value);
void show(const char *value);
int next_token(void);
void yyerror(const char *message);
int yylex(void);

/* Bison calls a %printer while it traces. The trace itself is not wanted. */
#define YYFPRINTF(...) ((void) 0)
