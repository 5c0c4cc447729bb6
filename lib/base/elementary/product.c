#include "base/elementary.h"

#include "base/elementary/pair.h"

double mpri_product_excess(double a, double b, double c) {
    const double huge = 0x1p990, shrink = 0x1p-64;
    double scale = 1;
    /* Splitting a factor into halves would overflow. */
    if (fabs(a) > huge || fabs(b) > huge || fabs(c) > huge) {
        *(fabs(a) > fabs(b) ? &a : &b) *= shrink;
        c *= shrink;
        scale = 1 / shrink;
    }
    struct pair product = exact_product(a, b);
    return ((product.hi - c) + product.lo) * scale;
}
