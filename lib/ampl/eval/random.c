/* Random numbers. They are the same in every run, unless `option randseed` is changed. */
#include "ampl/eval/eval.h"
#include "base/elementary.h"

/* MathProg draws from the generator of Knuth's Stanford GraphBase, in which each number is the
 * difference, modulo 2^31, of those 55 and 24 places before it. */
enum { SHORT_LAG = 24, SEEDING_STRIDE = 21, WARMING_ROUNDS = 5 };
static const uint32_t BITS = 0x7fffffff;

static void renew_lags(struct generator *random) {
    for (int i = 0; i < LAGS; i++)
        random->lagged[i] =
            (random->lagged[i] - random->lagged[(i + LAGS - SHORT_LAG) % LAGS]) & BITS;
    random->left = LAGS;
}

static void seed_lags(struct generator *random) {
    uint32_t seed = random->is_seeded ? (uint32_t)(int64_t)fmod(random->seed, 0x1p31) & BITS : 1;
    uint32_t last = random->lagged[LAGS - 1] = seed;
    uint32_t next = 1;
    for (int k = 1; k < LAGS; k++) {
        uint32_t current = random->lagged[k * SEEDING_STRIDE % LAGS - 1] = next;
        seed = seed >> 1 | (seed & 1) << 30;
        next = (last - current - seed) & BITS;
        last = current;
    }
    for (int round = 0; round < WARMING_ROUNDS; round++)
        renew_lags(random);
    random->left--;
    random->has_lags = true;
}

static uint32_t next_lagged(struct generator *random) {
    if (!random->has_lags)
        seed_lags(random);
    if (random->left == 0)
        renew_lags(random);
    return random->lagged[--random->left];
}

/* In AMPL it is SplitMix64, scaled to the open interval (0, 1). */
static double uniform(mpr_ampl *s) {
    if (s->is_mathprog)
        return next_lagged(&s->random) * 0x1p-31;
    uint64_t z = s->random.state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return ((double)((z ^ (z >> 31)) >> 12) + 0.5) * 0x1p-52;
}

/* Box and Muller's transform, which MathProg takes in its polar form. */
static double normal(mpr_ampl *s) {
    while (s->is_mathprog) {
        double x = 2 * uniform(s) - 1;
        double y = 2 * uniform(s) - 1;
        double square = x * x + y * y;
        if (square > 0 && square <= 1)
            return y * sqrt(-2 * mpri_ln(square) / square);
    }
    double radius = sqrt(-2 * mpri_ln(uniform(s)));
    return radius * mpri_cos(2 * mpri_acos(-1.0) * uniform(s));
}

/* The arrivals of a process of rate 1 before the time `mean`. */
static double poisson(mpr_ampl *s, double mean) {
    if (!(mean <= 1e6))
        return round(mean + sqrt(mean) * normal(s));
    double count = 0;
    while ((mean += mpri_ln(uniform(s))) > 0)
        count++;
    return count;
}

/* Marsaglia and Tsang's method, which needs a shape of at least 1. */
static double gamma_variate(mpr_ampl *s, const struct ast *call, double shape) {
    if (!(shape > 0 && shape < HUGE_VAL))
        mpri_ampl_fail(s, call->place, "the shape of this distribution must be positive");
    double scale = shape < 1 ? mpri_pow(uniform(s), 1 / shape) : 1;
    double d = shape + (shape < 1) - 1.0 / 3;
    for (;;) {
        double x = normal(s);
        double v = mpri_pow(1 + x / sqrt(9 * d), 3);
        if (v > 0 && mpri_ln(uniform(s)) < x * x / 2 + d * (1 - v + mpri_ln(v)))
            return scale * d * v;
    }
}

void mpri_ampl_seed(mpr_ampl *s, double seed) {
    s->random = (struct generator){.state = of_number(seed),
                                   .seed = seed,
                                   .is_seeded = isfinite(seed),
                                   .has_warned = s->random.has_warned};
}

double mpri_ampl_random(mpr_ampl *s, const struct ast *call, int32_t which, size_t first) {
    if (!s->random.has_warned)
        mpri_ampl_warn(s, call->place, "random numbers %s",
                       s->is_mathprog ? "are glpsol's, but may be drawn in another order"
                                      : "differ from those that AMPL would draw");
    s->random.has_warned = true;
    double a = call->count > 0 ? mpri_ampl_number(s, s->values.items[first], call->place) : 0;
    double b = call->count > 1 ? mpri_ampl_number(s, s->values.items[first + 1], call->place) : 1;
    switch (which) {
    case UNIFORM01:
    case UNIFORM: {
        double share = uniform(s);
        return s->is_mathprog ? a * (1 - share) + b * share : a + (b - a) * share;
    }
    case IRAND224:
        return s->is_mathprog ? next_lagged(&s->random) % (1U << 24) : floor(0x1p24 * uniform(s));
    case NORMAL01:
    case NORMAL: /* AMPL gives the variance, and MathProg its root */
        return a + (s->is_mathprog ? b : sqrt(b)) * normal(s);
    case EXPONENTIAL:
        return -mpri_ln(uniform(s));
    case CAUCHY:
        return mpri_tan(mpri_acos(-1.0) * (uniform(s) - 0.5));
    case GAMMA:
        return gamma_variate(s, call, a);
    case BETA: {
        double x = gamma_variate(s, call, a);
        return x / (x + gamma_variate(s, call, b));
    }
    default:
        return poisson(s, a);
    }
}
