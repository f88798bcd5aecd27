/* The C edition's calling sequences over our Fortran. gammln is left out on purpose. */
#include <stdio.h>
#include <stdlib.h>

typedef REAL R;
extern int nrhalt_;
void pearsn_(R *, R *, int *, R *, R *, R *), kendl1_(R *, R *, int *, R *, R *, R *);
void spear_(R *, R *, int *, R *, R *, R *, R *, R *, R *, R *);
void kendl2_(R *, int *, int *, int *, int *, R *, R *, R *);
void crank_(int *, R *, R *), sort2_(int *, R *, R *);
R betai_(R *, R *, R *), betacf_(R *, R *, R *), erfcc_(R *);

static R checked(R value) {
    if (!nrhalt_) return value;
    fputs("halted\n", stderr);
    exit(1);
}

void pearsn(R *x, R *y, unsigned long n, R *r, R *prob, R *z) {
    pearsn_(x + 1, y + 1, &(int){n}, r, prob, z);
    checked(0);
}

void spear(R *x, R *y, unsigned long n, R *d, R *zd, R *probd, R *rs, R *probrs) {
    spear_(x + 1, y + 1, &(int){n}, x + 1, y + 1, d, zd, probd, rs, probrs);
    checked(0);
}

void kendl1(R *x, R *y, unsigned long n, R *tau, R *z, R *prob) {
    kendl1_(x + 1, y + 1, &(int){n}, tau, z, prob);
}

void kendl2(R **tab, int i, int j, R *tau, R *z, R *prob) {
    R by_columns[i * j];
    for (int k = 0; k < i * j; k++) by_columns[k] = tab[1 + k % i][1 + k / i];
    kendl2_(by_columns, &i, &j, &i, &j, tau, z, prob);
}

void crank(unsigned long n, R *w, R *s) { crank_(&(int){n}, w + 1, s); }
void sort2(unsigned long n, R *x, R *y) { sort2_(&(int){n}, x + 1, y + 1); }
R betai(R a, R b, R x) { return checked(betai_(&a, &b, &x)); }
R betacf(R a, R b, R x) { return checked(betacf_(&a, &b, &x)); }
R erfcc(R x) { return printf("chatter\n"), erfcc_(&x); }
