/* Powers, logarithms and the hyperbolic functions. A table brings the argument near 0, and a Taylor
 * series does the rest. The large terms stay apart from the small until the last addition. */
#include "base/elementary.h"

#include "base/elementary/pair.h"

#include <float.h>
#include <stdbool.h>

/* Its first part has 35 bits, so that products with the integers below 2^18 are exact. */
static const struct pair LN_2 = {0x1.62e42fefcp-1, -0x1.c610ca86c3899p-37};
static const struct pair LOG2_E = {0x1.71547652b82fep0, 0x1.777d0ffda0d24p-56};
static const struct pair LOG10_E = {0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57};

/* 2^(j / 64) */
static const struct pair roots_of_two[64] = {
    {1, 0},
    {0x1.02c9a3e778061p0, -0x1.19083535b085dp-56},
    {0x1.059b0d3158574p0, 0x1.d73e2a475b465p-55},
    {0x1.0874518759bc8p0, 0x1.186be4bb284ffp-57},
    {0x1.0b5586cf9890fp0, 0x1.8a62e4adc610bp-54},
    {0x1.0e3ec32d3d1a2p0, 0x1.03a1727c57b53p-59},
    {0x1.11301d0125b51p0, -0x1.6c51039449b3ap-54},
    {0x1.1429aaea92dep0, -0x1.32fbf9af1369ep-54},
    {0x1.172b83c7d517bp0, -0x1.19041b9d78a76p-55},
    {0x1.1a35beb6fcb75p0, 0x1.e5b4c7b4968e4p-55},
    {0x1.1d4873168b9aap0, 0x1.e016e00a2643cp-54},
    {0x1.2063b88628cd6p0, 0x1.dc775814a8495p-55},
    {0x1.2387a6e756238p0, 0x1.9b07eb6c70573p-54},
    {0x1.26b4565e27cddp0, 0x1.2bd339940e9d9p-55},
    {0x1.29e9df51fdee1p0, 0x1.612e8afad1255p-55},
    {0x1.2d285a6e4030bp0, 0x1.0024754db41d5p-54},
    {0x1.306fe0a31b715p0, 0x1.6f46ad23182e4p-55},
    {0x1.33c08b26416ffp0, 0x1.32721843659a6p-54},
    {0x1.371a7373aa9cbp0, -0x1.63aeabf42eae2p-54},
    {0x1.3a7db34e59ff7p0, -0x1.5e436d661f5e3p-56},
    {0x1.3dea64c123422p0, 0x1.ada0911f09ebcp-55},
    {0x1.4160a21f72e2ap0, -0x1.ef3691c309278p-58},
    {0x1.44e086061892dp0, 0x1.89b7a04ef80dp-59},
    {0x1.486a2b5c13cdp0, 0x1.3c1a3b69062fp-56},
    {0x1.4bfdad5362a27p0, 0x1.d4397afec42e2p-56},
    {0x1.4f9b2769d2ca7p0, -0x1.4b309d25957e3p-54},
    {0x1.5342b569d4f82p0, -0x1.07abe1db13cadp-55},
    {0x1.56f4736b527dap0, 0x1.9bb2c011d93adp-54},
    {0x1.5ab07dd485429p0, 0x1.6324c054647adp-54},
    {0x1.5e76f15ad2148p0, 0x1.ba6f93080e65ep-54},
    {0x1.6247eb03a5585p0, -0x1.383c17e40b497p-54},
    {0x1.6623882552225p0, -0x1.bb60987591c34p-54},
    {0x1.6a09e667f3bcdp0, -0x1.bdd3413b26456p-54},
    {0x1.6dfb23c651a2fp0, -0x1.bbe3a683c88abp-57},
    {0x1.71f75e8ec5f74p0, -0x1.16e4786887a99p-55},
    {0x1.75feb564267c9p0, -0x1.0245957316dd3p-54},
    {0x1.7a11473eb0187p0, -0x1.41577ee04992fp-55},
    {0x1.7e2f336cf4e62p0, 0x1.05d02ba15797ep-56},
    {0x1.82589994cce13p0, -0x1.d4c1dd41532d8p-54},
    {0x1.868d99b4492edp0, -0x1.fc6f89bd4f6bap-54},
    {0x1.8ace5422aa0dbp0, 0x1.6e9f156864b27p-54},
    {0x1.8f1ae99157736p0, 0x1.5cc13a2e3976cp-55},
    {0x1.93737b0cdc5e5p0, -0x1.75fc781b57ebcp-57},
    {0x1.97d829fde4e5p0, -0x1.d185b7c1b85d1p-54},
    {0x1.9c49182a3f09p0, 0x1.c7c46b071f2bep-56},
    {0x1.a0c667b5de565p0, -0x1.359495d1cd533p-54},
    {0x1.a5503b23e255dp0, -0x1.d2f6edb8d41e1p-54},
    {0x1.a9e6b5579fdbfp0, 0x1.0fac90ef7fd31p-54},
    {0x1.ae89f995ad3adp0, 0x1.7a1cd345dcc81p-54},
    {0x1.b33a2b84f15fbp0, -0x1.2805e3084d708p-57},
    {0x1.b7f76f2fb5e47p0, -0x1.5584f7e54ac3bp-56},
    {0x1.bcc1e904bc1d2p0, 0x1.23dd07a2d9e84p-55},
    {0x1.c199bdd85529cp0, 0x1.11065895048ddp-55},
    {0x1.c67f12e57d14bp0, 0x1.2884dff483cadp-54},
    {0x1.cb720dcef9069p0, 0x1.503cbd1e949dbp-56},
    {0x1.d072d4a07897cp0, -0x1.cbc3743797a9cp-54},
    {0x1.d5818dcfba487p0, 0x1.2ed02d75b3707p-55},
    {0x1.da9e603db3285p0, 0x1.c2300696db532p-54},
    {0x1.dfc97337b9b5fp0, -0x1.1a5cd4f184b5cp-54},
    {0x1.e502ee78b3ff6p0, 0x1.39e8980a9cc8fp-55},
    {0x1.ea4afa2a490dap0, -0x1.e9c23179c2893p-54},
    {0x1.efa1bee615a27p0, 0x1.dc7f486a4b6bp-54},
    {0x1.f50765b6e454p0, 0x1.9d3e12dd8a18bp-54},
    {0x1.fa7c1819e90d8p0, 0x1.74853f3a5931ep-55},
};

/* For 129 points from 0.75 to 1.5, evenly spaced in their bits: a number of 8 bits near the point's
 * reciprocal, and minus its logarithm, the first part of which is a multiple of 2^-35. */
static const struct {
    double reciprocal;
    struct pair logarithm;
} logarithms[129] = {
    {0x1.56p0, {-0x1.2895a13ep-2, 0x1.795ca14b6cfbp-38}},
    {0x1.54p0, {-0x1.22941fbdp-2, 0x1.0d34bb7af584bp-39}},
    {0x1.52p0, {-0x1.1c898c168p-2, -0x1.99fafbc68e754p-38}},
    {0x1.5p0, {-0x1.1675caba8p-2, -0x1.d30701ce63eacp-37}},
    {0x1.4ep0, {-0x1.1058bf9bp-2, 0x1.b52ae7605f54bp-38}},
    {0x1.4cp0, {-0x1.0a324e27p-2, -0x1.c871afb9fbd01p-37}},
    {0x1.4ap0, {-0x1.0402594b8p-2, 0x1.97df928ec217ap-37}},
    {0x1.4ap0, {-0x1.0402594b8p-2, 0x1.97df928ec217ap-37}},
    {0x1.48p0, {-0x1.fb9186d6p-3, 0x1.c1d572aab993dp-39}},
    {0x1.46p0, {-0x1.ef0adcbep-3, 0x1.d364d6f390d5ep-38}},
    {0x1.44p0, {-0x1.e27076e3p-3, 0x1.434685855ep-37}},
    {0x1.42p0, {-0x1.d5c216b5p-3, 0x1.11ba91bbca682p-41}},
    {0x1.42p0, {-0x1.d5c216b5p-3, 0x1.11ba91bbca682p-41}},
    {0x1.4p0, {-0x1.c8ff7c7ap-3, 0x1.597794f689f84p-37}},
    {0x1.3ep0, {-0x1.bc286743p-3, 0x1.3994eb0318bb8p-38}},
    {0x1.3cp0, {-0x1.af3c94e8p-3, -0x1.7fe5b19cc0327p-40}},
    {0x1.3cp0, {-0x1.af3c94e8p-3, -0x1.7fe5b19cc0327p-40}},
    {0x1.3ap0, {-0x1.a23bc1fep-3, -0x1.5ab18c9b88d84p-38}},
    {0x1.38p0, {-0x1.9525a9cfp-3, -0x1.15ad1d904c1d5p-37}},
    {0x1.36p0, {-0x1.87fa0652p-3, -0x1.922120401203p-40}},
    {0x1.36p0, {-0x1.87fa0652p-3, -0x1.922120401203p-40}},
    {0x1.34p0, {-0x1.7ab89021p-3, -0x1.b21237c6d65adp-40}},
    {0x1.32p0, {-0x1.6d60fe72p-3, 0x1.8b78dcaae268fp-37}},
    {0x1.3p0, {-0x1.5ff3070ap-3, -0x1.e4f4f21cf8828p-37}},
    {0x1.3p0, {-0x1.5ff3070ap-3, -0x1.e4f4f21cf8828p-37}},
    {0x1.2ep0, {-0x1.526e5e3ap-3, -0x1.b437a2e401d6ep-39}},
    {0x1.2cp0, {-0x1.44d2b6cdp-3, 0x1.20b8660b09abcp-37}},
    {0x1.2cp0, {-0x1.44d2b6cdp-3, 0x1.20b8660b09abcp-37}},
    {0x1.2ap0, {-0x1.371fc202p-3, 0x1.708bc432693aap-39}},
    {0x1.28p0, {-0x1.29552f82p-3, 0x1.5b967f4471dfcp-44}},
    {0x1.28p0, {-0x1.29552f82p-3, 0x1.5b967f4471dfcp-44}},
    {0x1.26p0, {-0x1.1b72ad53p-3, 0x1.30bfadf3f72e3p-40}},
    {0x1.24p0, {-0x1.0d77e7cdp-3, -0x1.1cb2cd2ee2f48p-40}},
    {0x1.24p0, {-0x1.0d77e7cdp-3, -0x1.1cb2cd2ee2f48p-40}},
    {0x1.22p0, {-0x1.fec9131ep-4, 0x1.055155746b998p-38}},
    {0x1.2p0, {-0x1.e27076e2p-4, -0x1.5e5cbd3d51p-37}},
    {0x1.2p0, {-0x1.e27076e2p-4, -0x1.5e5cbd3d51p-37}},
    {0x1.1ep0, {-0x1.c5e548f6p-4, 0x1.0e2f3a8a7a042p-38}},
    {0x1.1cp0, {-0x1.a926d3a4p-4, -0x1.5aac6ca17a455p-37}},
    {0x1.1cp0, {-0x1.a926d3a4p-4, -0x1.5aac6ca17a455p-37}},
    {0x1.1ap0, {-0x1.8c345d64p-4, 0x1.cc9be14a697abp-37}},
    {0x1.1ap0, {-0x1.8c345d64p-4, 0x1.cc9be14a697abp-37}},
    {0x1.18p0, {-0x1.6f0d28aep-4, -0x1.5ad2e6f9266e8p-38}},
    {0x1.16p0, {-0x1.51b073fp-4, -0x1.860fda49e39a2p-38}},
    {0x1.16p0, {-0x1.51b073fp-4, -0x1.860fda49e39a2p-38}},
    {0x1.14p0, {-0x1.341d7962p-4, 0x1.0b8bdb599f228p-38}},
    {0x1.14p0, {-0x1.341d7962p-4, 0x1.0b8bdb599f228p-38}},
    {0x1.12p0, {-0x1.16536eeap-4, -0x1.bd7074312e0bap-39}},
    {0x1.12p0, {-0x1.16536eeap-4, -0x1.bd7074312e0bap-39}},
    {0x1.1p0, {-0x1.f0a30cp-5, -0x1.162a6617cc971p-37}},
    {0x1.0ep0, {-0x1.b42dd71p-5, -0x1.971bec28d14c8p-37}},
    {0x1.0ep0, {-0x1.b42dd71p-5, -0x1.971bec28d14c8p-37}},
    {0x1.0cp0, {-0x1.77458f64p-5, 0x1.a460773961abcp-38}},
    {0x1.0cp0, {-0x1.77458f64p-5, 0x1.a460773961abcp-38}},
    {0x1.0ap0, {-0x1.39e87bap-5, 0x1.42a056fea4dfdp-41}},
    {0x1.0ap0, {-0x1.39e87bap-5, 0x1.42a056fea4dfdp-41}},
    {0x1.08p0, {-0x1.f829b0e8p-6, 0x1.f33fecc1c0fb1p-40}},
    {0x1.08p0, {-0x1.f829b0e8p-6, 0x1.f33fecc1c0fb1p-40}},
    {0x1.06p0, {-0x1.7b91b08p-6, 0x1.52772ab6c055ap-37}},
    {0x1.06p0, {-0x1.7b91b08p-6, 0x1.52772ab6c055ap-37}},
    {0x1.04p0, {-0x1.fc0a8b1p-7, 0x1.fe0e183092c59p-42}},
    {0x1.04p0, {-0x1.fc0a8b1p-7, 0x1.fe0e183092c59p-42}},
    {0x1.02p0, {-0x1.fe02a6cp-8, 0x1.df30ee07912ep-37}},
    {0x1.02p0, {-0x1.fe02a6cp-8, 0x1.df30ee07912ep-37}},
    {1, {0, 0}},
    {0x1.fcp-1, {0x1.0101576p-7, -0x1.dc863b5ccce96p-37}},
    {0x1.f8p-1, {0x1.02056588p-6, 0x1.3584749f23a1p-38}},
    {0x1.f4p-1, {0x1.8492529p-6, -0x1.b9aa0ba325a0cp-37}},
    {0x1.fp-1, {0x1.0415d8ap-5, -0x1.8bbbb8fe8c38ap-37}},
    {0x1.ecp-1, {0x1.466aed44p-5, -0x1.21c167375bdfdp-37}},
    {0x1.eap-1, {0x1.67c94f2cp-5, 0x1.4bb584104f994p-37}},
    {0x1.e6p-1, {0x1.aaef2d1p-5, -0x1.3bc0f972b112fp-39}},
    {0x1.e2p-1, {0x1.eea31cp-5, 0x1.ae1eec1b036c5p-39}},
    {0x1.dep-1, {0x1.1973bd14p-4, 0x1.9559b4553e4c3p-38}},
    {0x1.dap-1, {0x1.3bdf5a7ep-4, -0x1.c2337a15a24b1p-37}},
    {0x1.d8p-1, {0x1.4d3115d2p-4, 0x1.fab1769f42c78p-42}},
    {0x1.d4p-1, {0x1.700d30aep-4, 0x1.581c1e8da99dfp-37}},
    {0x1.dp-1, {0x1.9335e5d6p-4, -0x1.ad9dd478a857p-38}},
    {0x1.cep-1, {0x1.a4e7640cp-4, -0x1.c8790adae5102p-37}},
    {0x1.cap-1, {0x1.c885801cp-4, -0x1.da6e4b8e6954dp-39}},
    {0x1.c8p-1, {0x1.da727638p-4, 0x1.11a89401fa717p-38}},
    {0x1.c4p-1, {0x1.fe89139ep-4, -0x1.0aa69ac9f4216p-38}},
    {0x1.cp-1, {0x1.1178e822p-3, 0x1.f91ef78ce2d08p-37}},
    {0x1.bep-1, {0x1.1aa2b7e2p-3, 0x1.fb94f1c887132p-38}},
    {0x1.bap-1, {0x1.2d1610c8p-3, 0x1.a04e75b32e06dp-37}},
    {0x1.b8p-1, {0x1.365fcb01p-3, 0x1.64058bea08d2ep-37}},
    {0x1.b4p-1, {0x1.4913d833p-3, 0x1.dab06f2a9fb6dp-38}},
    {0x1.b2p-1, {0x1.527e5e4ap-3, 0x1.b58cfa395a5f7p-39}},
    {0x1.bp-1, {0x1.5bf406b5p-3, 0x1.0f6c7ee0a4bb4p-37}},
    {0x1.acp-1, {0x1.6f0128b7p-3, 0x1.5aaee721a63dep-37}},
    {0x1.aap-1, {0x1.7898d854p-3, 0x1.131ccf7c7b75ep-37}},
    {0x1.a6p-1, {0x1.8beafeb4p-3, -0x1.c05cf552aba4bp-37}},
    {0x1.a4p-1, {0x1.95a5adcfp-3, 0x1.c05fc8a16284p-37}},
    {0x1.a2p-1, {0x1.9f6c4071p-3, -0x1.da66fb2979a7fp-37}},
    {0x1.9ep-1, {0x1.b31d8576p-3, -0x1.0c70d6353ab38p-37}},
    {0x1.9cp-1, {0x1.bd087384p-3, -0x1.09d4bc4595413p-37}},
    {0x1.9ap-1, {0x1.c6ffbc6fp-3, 0x1.ee138d3a69d43p-44}},
    {0x1.98p-1, {0x1.d1037f26p-3, 0x1.579ed60629242p-37}},
    {0x1.94p-1, {0x1.e530effep-3, 0x1.c4048489d8108p-37}},
    {0x1.92p-1, {0x1.ef5ade4ep-3, -0x1.800d108ab2ddcp-38}},
    {0x1.9p-1, {0x1.f991c6cbp-3, 0x1.d9bcbecca0cdfp-38}},
    {0x1.8ep-1, {0x1.01eae5628p-2, -0x1.396f08c1485e9p-38}},
    {0x1.8ap-1, {0x1.0c42d676p-2, 0x1.62e31162c79d6p-38}},
    {0x1.88p-1, {0x1.1178e8228p-2, -0x1.b8421cc74be04p-42}},
    {0x1.86p-1, {0x1.16b5ccbbp-2, -0x1.8246532085ae9p-37}},
    {0x1.84p-1, {0x1.1bf996358p-2, 0x1.35ca6ed5147bep-37}},
    {0x1.82p-1, {0x1.214456d1p-2, -0x1.472bc10a2dca3p-38}},
    {0x1.8p-1, {0x1.269621138p-2, -0x1.9236c3e20a44cp-37}},
    {0x1.7ep-1, {0x1.2bef07cep-2, -0x1.b656305b5affbp-37}},
    {0x1.7ap-1, {0x1.36b6776cp-2, -0x1.eee91324f0e88p-38}},
    {0x1.78p-1, {0x1.3c252773p-2, 0x1.98c1daa5b035fp-37}},
    {0x1.76p-1, {0x1.419b423d8p-2, -0x1.0b9c6f244dbc8p-37}},
    {0x1.74p-1, {0x1.4718dc27p-2, 0x1.c41b063ed3053p-38}},
    {0x1.72p-1, {0x1.4c9e09e18p-2, -0x1.a7882246c2b63p-39}},
    {0x1.7p-1, {0x1.522ae0738p-2, 0x1.47af9c205931dp-39}},
    {0x1.6ep-1, {0x1.57bf753c8p-2, 0x1.a3f5bdbdcba82p-39}},
    {0x1.6cp-1, {0x1.5d5bddf58p-2, 0x1.5f2fa6afbadcdp-38}},
    {0x1.6ap-1, {0x1.630030b38p-2, 0x1.56249dc18ce52p-37}},
    {0x1.68p-1, {0x1.68ac83eap-2, -0x1.caf5f2cd8a914p-37}},
    {0x1.66p-1, {0x1.6e60ee6bp-2, -0x1.cd1bd3507bba5p-39}},
    {0x1.64p-1, {0x1.741d876c8p-2, -0x1.844e9ed6c473fp-38}},
    {0x1.62p-1, {0x1.79e26688p-2, -0x1.8261382d102e9p-37}},
    {0x1.6p-1, {0x1.7fafa3bd8p-2, 0x1.51bede6fdb533p-42}},
    {0x1.5ep-1, {0x1.85855777p-2, -0x1.1a02a90cccc88p-37}},
    {0x1.5cp-1, {0x1.8b639a888p-2, 0x1.96fa51e1a18fcp-37}},
    {0x1.5ap-1, {0x1.914a86358p-2, 0x1.fb44ca5688ce8p-37}},
    {0x1.58p-1, {0x1.973a3431p-2, 0x1.ab56e762d7e93p-37}},
    {0x1.58p-1, {0x1.973a3431p-2, 0x1.ab56e762d7e93p-37}},
    {0x1.56p-1, {0x1.9d32bea18p-2, -0x1.096279e10d0c1p-37}},
};

/* exp(x) / 2^*exponent as an entry of the table and a small rest. With x = k ln(2) / 64 + r,
 * exp(x) = 2^(k / 64) exp(r). */
static inline struct pair exp_parts(struct pair x, int *exponent) {
    double k = nearest_integer(x.hi * (64 * LOG2_E.hi));
    double r = (x.hi - k * (LN_2.hi / 64)) + (x.lo - k * (LN_2.lo / 64)), r2 = r * r;
    double series =
        r + r2 * ((1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120) + r2 * (1.0 / 720)));
    int j = (int)((unsigned)(int)k % 64);
    *exponent = ((int)k - j) / 64;
    return (struct pair){roots_of_two[j].hi, roots_of_two[j].lo + roots_of_two[j].hi * series};
}

/* exp(x) * 2^shift, for a shift of 0 or -1 */
static inline double shifted_exp(struct pair x, int shift) {
    int exponent;
    if (fabs(x.hi) < 700) {
        double mantissa = rounded(exp_parts(x, &exponent));
        return mantissa * power_of_two(exponent + shift);
    }
    if (!(fabs(x.hi) < 750))
        return x.hi < 0 ? 0 : x.hi * HUGE_VAL;
    double mantissa = rounded(exp_parts(x, &exponent));
    return scaled(mantissa, exponent + shift);
}

double mpri_exp(double x) { return shifted_exp(single(x), 0); }

/* ln(x) = known + ln(1 + r), where |r| <= 2^-7 is exact. */
struct reduced_logarithm {
    struct pair known;
    double r;
};

/* For a finite x > 0. In x = 2^e m, m is near 1, so that nothing cancels if x is. */
static inline struct reduced_logarithm reduce_logarithm(double x) {
    int lift = 0;
    if (x < DBL_MIN) {
        lift = 64;
        x *= 0x1p64;
    }
    int e = exponent_of(x) + (int)(bits_of(x) >> 51 & 1);
    uint64_t m_bits = bits_of(x) - ((uint64_t)e << 52);
    size_t j = (size_t)((m_bits - bits_of(0.75) + (UINT64_C(1) << 44)) >> 45);
    double m = from_bits(m_bits), m_head = from_bits(m_bits >> 32 << 32);
    double reciprocal = logarithms[j].reciprocal, twos = e - lift;
    struct pair known = logarithms[j].logarithm;
    return (struct reduced_logarithm){{twos * LN_2.hi + known.hi, twos * LN_2.lo + known.lo},
                                      (m_head * reciprocal - 1) + (m - m_head) * reciprocal};
}

/* Good to 59 bits. The second part may be as large as a hundredth of the first. */
static inline struct pair ln_parts(double x) {
    struct reduced_logarithm reduced = reduce_logarithm(x);
    double r = reduced.r, r2 = r * r;
    double series = r2 * ((-1.0 / 2 + r * (1.0 / 3)) + r2 * (-1.0 / 4 + r * (1.0 / 5)) +
                          r2 * r2 * (-1.0 / 6 + r * (1.0 / 7) - r2 * (1.0 / 8)));
    struct pair sum = ordered_sum(reduced.known.hi, r);
    return (struct pair){sum.hi, series + (sum.lo + reduced.known.lo)};
}

/* Good to 67 bits, since a power magnifies the error by up to 2^10. */
static inline struct pair precise_ln(double x) {
    struct reduced_logarithm reduced = reduce_logarithm(x);
    double r = reduced.r, r2 = r * r, r_head = head_of(r);
    double series = r * r2 *
                    ((1.0 / 3 - r * (1.0 / 4)) + r2 * (1.0 / 5 - r * (1.0 / 6)) +
                     r2 * r2 * ((1.0 / 7 - r * (1.0 / 8)) + r2 * (1.0 / 9 - r * (1.0 / 10))));
    struct pair linear = ordered_sum(reduced.known.hi, r);
    struct pair sum = ordered_sum(linear.hi, -0.5 * r_head * r_head);
    double rest = (linear.lo + reduced.known.lo) - 0.5 * (r - r_head) * (r + r_head);
    return (struct pair){sum.hi, series + (sum.lo + rest)};
}

/* A product in two parts, which are cheaper than those of times() and good to 75 bits. */
static inline struct pair product_parts(struct pair a, struct pair b) {
    double a_head = head_of(a.hi), b_head = head_of(b.hi);
    return (struct pair){a_head * b_head,
                         a_head * ((b.hi - b_head) + b.lo) + ((a.hi - a_head) + a.lo) * b.hi};
}

static bool has_plain_logarithm(double x) { return x > 0 && x < HUGE_VAL; }

static double odd_logarithm(double x) { return x == 0 ? -HUGE_VAL : x > 0 ? x : (double)NAN; }

double mpri_ln(double x) {
    return has_plain_logarithm(x) ? rounded(ln_parts(x)) : odd_logarithm(x);
}

double mpri_log2(double x) {
    return has_plain_logarithm(x) ? rounded(product_parts(ln_parts(x), LOG2_E)) : odd_logarithm(x);
}

double mpri_log10(double x) {
    return has_plain_logarithm(x) ? rounded(product_parts(ln_parts(x), LOG10_E)) : odd_logarithm(x);
}

static double reciprocal_of(struct pair a) {
    double quotient = 1 / a.hi;
    struct pair back = exact_product(quotient, a.hi);
    return quotient + ((1 - back.hi) - back.lo - quotient * a.lo) * quotient;
}

/* By repeated squaring, which is so exact that 10^-6 is the same as 1e-6. */
static double whole_power(double base, int exponent) {
    unsigned size = (unsigned)(exponent < 0 ? -exponent : exponent), bit = 1;
    while (2 * bit <= size)
        bit *= 2;
    struct pair power = single(base);
    while ((bit /= 2) != 0) {
        power = times(power, power);
        if (size & bit)
            power = times(power, single(base));
    }
    return exponent < 0 ? reciprocal_of(power) : power.hi;
}

/* For a base >= 0 but 1, and an exponent that is neither 0 nor NaN. */
static double positive_power(double base, double exponent) {
    if (base == 0 || base == HUGE_VAL || fabs(exponent) > 0x1p70)
        return (base > 1) == (exponent > 0) ? HUGE_VAL : 0;
    if (exponent == 0.5)
        return sqrt(base);
    if (fabs(exponent) <= 32 && exponent == (int)exponent && base > 0x1p-28 && base < 0x1p28)
        return whole_power(base, (int)exponent);
    struct pair product = product_parts(precise_ln(base), single(exponent));
    return shifted_exp(ordered_sum(product.hi, product.lo), 0);
}

double mpri_pow(double base, double exponent) {
    if (exponent == 2)
        return base * base;
    if (exponent == 0 || base == 1)
        return 1;
    if (isnan(base) || isnan(exponent))
        return (double)NAN;
    if (!signbit(base))
        return positive_power(base, exponent);
    bool is_whole = exponent == floor(exponent);
    if (!is_whole && base != 0 && base != -HUGE_VAL)
        return (double)NAN;
    double size = base == -1 ? 1 : positive_power(-base, exponent);
    return is_whole && exponent / 2 != floor(exponent / 2) ? -size : size;
}

/* From this size on, exp(-x) is lost beside exp(x). */
static const double ONE_SIDED = 25;

/* exp(x) - 1 for a moderate x >= 0 */
static double exp_less_one(double x) {
    int exponent;
    struct pair parts = exp_parts(single(x), &exponent);
    return (parts.hi * power_of_two(exponent) - 1) + parts.lo * power_of_two(exponent);
}

double mpri_sinh(double x) {
    if (fabs(x) < NEARLY_ZERO)
        return x;
    if (!(fabs(x) < ONE_SIDED))
        return copysign(shifted_exp(single(fabs(x)), -1), x);
    double t = exp_less_one(fabs(x));
    return copysign((t + t / (t + 1)) / 2, x);
}

double mpri_cosh(double x) {
    if (!(fabs(x) < ONE_SIDED))
        return shifted_exp(single(fabs(x)), -1);
    double t = exp_less_one(fabs(x));
    return t < 1 ? 1 + t * t / (2 * t + 2) : (t + (1 + 1 / (t + 1))) / 2;
}

double mpri_tanh(double x) {
    if (!(fabs(x) >= NEARLY_ZERO))
        return x;
    double t = exp_less_one(2 * (fabs(x) < ONE_SIDED ? fabs(x) : ONE_SIDED));
    return copysign(t < 2 ? t / (t + 2) : 1 - 2 / (t + 2), x);
}

/* ln(1 + x) for a finite x >= 0 */
static double ln_of_one_plus(double x) {
    struct pair sum = exact_sum(1, x), parts = ln_parts(sum.hi);
    return parts.hi + (parts.lo + sum.lo / sum.hi);
}

/* From this size on, asinh(x) and acosh(x) both round to ln(2 x). */
static const double FAR_OUT = 0x1p28;

static double ln_of_twice(double x) {
    return x < DBL_MAX / 2 ? mpri_ln(2 * x) : mpri_ln(x) + rounded(LN_2);
}

double mpri_asinh(double x) {
    double size = fabs(x);
    if (size < NEARLY_ZERO)
        return x;
    if (!(size < FAR_OUT))
        return copysign(ln_of_twice(size), x);
    return copysign(ln_of_one_plus(size + x * x / (1 + sqrt(1 + x * x))), x);
}

double mpri_acosh(double x) {
    if (!(x >= 1))
        return (double)NAN;
    return x < FAR_OUT ? ln_of_one_plus((x - 1) + sqrt((x - 1) * (x + 1))) : ln_of_twice(x);
}

double mpri_atanh(double x) {
    double size = fabs(x);
    if (!(size < 1))
        return size == 1 ? x * HUGE_VAL : (double)NAN;
    return size < NEARLY_ZERO ? x : copysign(ln_of_one_plus(2 * size / (1 - size)) / 2, x);
}
