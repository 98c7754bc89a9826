/* Runs a Bison parser on each line of standard input, and prints a line such as
   `accepted (A (B 1 2))`. It also counts the nodes that missed their %destructor or %printer. */
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include "driver.h"

int yyparse(void);
extern const int has_destructor, has_printer;

enum { MOST = 4096 };
static struct { char *text; int owners, is_shown; } nodes[MOST];
static int node_count;
static char line[MOST], traced[MOST], *cursor;
static const char *value;
static sigjmp_buf failure;

static void fail(int number) { siglongjmp(failure, number); }

const char *node(const char *tag, int count, ...) {
  char text[4 * MOST];
  size_t length = sprintf(text, "(%s", tag);
  va_list children;
  va_start(children, count);
  while (count--) {
    const char *child = va_arg(children, const char *);
    if (length + strlen(child) + 3 > sizeof text) fail(1);
    length += sprintf(text + length, " %s", child);
    discard(child);
  }
  va_end(children);
  if (node_count == MOST) fail(1);
  nodes[node_count].owners = 1;
  nodes[node_count].is_shown = 0;
  return nodes[node_count++].text = strdup(strcat(text, ")"));
}

const char *digit(int number) {
  static const char digits[10][2] = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};
  return number >= 0 && number <= 9 ? digits[number] : "?";
}

/* The value of a mid-rule action. It needs no destructor. */
const char *mark(const char *tag, const char *seen) {
  char text[64];
  snprintf(text, sizeof text, "%s@%s", tag, seen);
  return strdup(text);
}

void trace(const char *tag) {
  if (strlen(traced) + strlen(tag) + 2 > MOST) fail(1);
  strcat(strcat(traced, " "), tag);
}

void result(const char *text) {
  value = text;
  discard(text);
}

void discard(const char *text) {
  for (int i = 0; i < node_count; i++) nodes[i].owners -= nodes[i].text == text;
}

void show(const char *text) {
  for (int i = 0; i < node_count; i++) nodes[i].is_shown |= nodes[i].text == text;
}

int next_token(void) { return *cursor == '\n' ? 0 : *cursor++; }

void yyerror(const char *message) {}

int main(void) {
  signal(SIGSEGV, fail);
  signal(SIGBUS, fail);
  signal(SIGABRT, fail);
  signal(SIGVTALRM, fail);
  while ((cursor = fgets(line, sizeof line, stdin))) {
    if (sigsetjmp(failure, 1)) {
      puts("failed");
      continue;
    }
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 200000}, NULL);
    node_count = traced[0] = 0;
    value = "";
    int is_accepted = yyparse() == 0, leaked = 0, unshown = 0;
    for (int i = 0; i < node_count; i++) {
      leaked += nodes[i].owners != 0;
      unshown += !nodes[i].is_shown;
    }
    /* A value that no action set is any bytes at all. */
    if (is_accepted && strchr(value, '\n')) fail(1);
    /* How far a parser gets before it rejects may change, so the trace is then left out. */
    if (is_accepted) printf("accepted %s%s", value, traced);
    else printf("rejected");
    if (has_destructor && leaked) printf(" with nodes that were not destroyed once");
    if (has_printer && unshown) printf(" with nodes that were not printed");
    puts("");
  }
}
