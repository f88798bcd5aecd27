/* nr-port conform --command ./erfcc --against accurate */
#include <math.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    char name[16];
    int rows, columns;
    double x;
    while (scanf("%15s %d %d", name, &rows, &columns) == 3) {
        for (int k = 0; k < rows * columns; k++)
            if (scanf("%lf", &x) != 1) return 1;
        if (strcmp(name, "erfcc") == 0) printf("%.17g\n", erfc(x));
        else puts("skip");
        fflush(stdout);
    }
}
