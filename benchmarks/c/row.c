/* Nanoseconds for the middle row at the given degree, whole and entry by entry; then the row. */
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

static double row[SUBJECT_INPUT_SIZE];

static void by_entries(int n)
{
    for (int j = 0; j <= n; j++) {
        subject_entry(n, n / 2, j, &row[j]);
    }
}

int main(int count, char **words)
{
    const int n = count > 1 ? atoi(words[1]) : SUBJECT_MAX_DEGREE;
    double whole = INFINITY, apart = INFINITY;
    for (int turn = 0; turn < 5; turn++) {
        TIME(apart, 1, by_entries(n));
        TIME(whole, 2000 / n + 1, subject_row(n, n / 2, row));
    }
    printf("%g %g\n", whole, apart);
    for (int j = 0; j <= n; j++) {
        printf("%.17g\n", row[j]);
    }
    return 0;
}
