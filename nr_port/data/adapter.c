/* Puts the book's C routines on the line protocol of nr-port. Your files stay as they are:
 *
 *   cc -ffp-contract=off adapter.c YOUR_FILES -lm -o candidate
 *   nr-port conform --edition c --command ./candidate --exit-is-halt
 *
 * For files in double, add -DREAL=double and --precision double. For old-style definitions,
 * whose float arguments arrive as double, add -DARGUMENT=double.
 *
 * C in files named .cpp:    put -x c before them.
 * A routine of another name: add -Derfcc=my_erfcc when compiling this file.
 * A static library:          -Wl,--whole-archive libmine.a -Wl,--no-whole-archive, since the weak
 *                            references below pull nothing out of one.
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef REAL
#define REAL float
#endif
#ifndef ARGUMENT
#define ARGUMENT REAL
#endif

/* A routine that you lack is a null pointer, and its cases are skipped. */
#define WEAK __attribute__((weak))
typedef unsigned long Count;
WEAK void pearsn(REAL *, REAL *, Count, REAL *, REAL *, REAL *);
WEAK void spear(REAL *, REAL *, Count, REAL *, REAL *, REAL *, REAL *, REAL *);
WEAK void kendl1(REAL *, REAL *, Count, REAL *, REAL *, REAL *);
WEAK void kendl2(REAL **, int, int, REAL *, REAL *, REAL *);
WEAK void crank(Count, REAL *, REAL *);
WEAK void sort2(Count, REAL *, REAL *);
WEAK REAL betai(ARGUMENT, ARGUMENT, ARGUMENT);
WEAK REAL betacf(ARGUMENT, ARGUMENT, ARGUMENT);
WEAK REAL gammln(ARGUMENT);
WEAK REAL erfcc(ARGUMENT);

/* Calls the routine on row[1..rows][1..n]. Returns how many numbers it left in out, or -1. */
static int call(const char *name, REAL **row, int rows, int n, REAL *out) {
    REAL *x = row[1], *y = row[rows];
#define IS(routine) (routine && strcmp(name, #routine) == 0)
    if (IS(pearsn)) return pearsn(x, y, n, out, out + 1, out + 2), 3;
    if (IS(spear)) return spear(x, y, n, out, out + 1, out + 2, out + 3, out + 4), 5;
    if (IS(kendl1)) return kendl1(x, y, n, out, out + 1, out + 2), 3;
    if (IS(kendl2)) return kendl2(row, rows, n, out, out + 1, out + 2), 3;
    if (IS(crank)) return crank(n, x, out), 1;
    if (IS(sort2)) return sort2(n, x, y), 0;
    if (IS(betai)) return *out = betai(x[1], x[2], x[3]), 1;
    if (IS(betacf)) return *out = betacf(x[1], x[2], x[3]), 1;
    if (IS(gammln)) return *out = gammln(x[1]), 1;
    if (IS(erfcc)) return *out = erfcc(x[1]), 1;
    return -1;
}

int main(void) {
    FILE *answers = fdopen(dup(1), "w");
    char name[16];
    int rows, n;
    dup2(2, 1); /* what your routines print must not pass for an answer */
    while (scanf("%15s %d %d", name, &rows, &n) == 3) {
        REAL out[5] = {0}, *cells = calloc((size_t)rows * n + 1, sizeof *cells);
        REAL **row = calloc(rows + 1, sizeof *row);
        int in_place = strcmp(name, "crank") == 0 || strcmp(name, "sort2") == 0, count, k;
        double value;
        if (!cells || !row) abort();
        for (k = 1; k <= rows; k++) row[k] = cells + (k - 1) * n;
        for (k = 1; k <= rows * n; k++) {
            if (scanf("%lf", &value) != 1) abort();
            cells[k] = value;
        }
        count = call(name, row, rows, n, out);
        if (count < 0) fputs("skip", answers);
        else if (in_place)
            for (k = 1; k <= rows * n; k++) fprintf(answers, "%a ", (double)cells[k]);
        for (k = 0; k < count; k++) fprintf(answers, "%a ", (double)out[k]);
        fputs("\n", answers);
        fflush(answers);
        free(cells);
        free(row);
    }
    return 0;
}
