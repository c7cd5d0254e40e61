// Integer, floating-point and conversion instructions, and libdevice, against the host.
#include <cuda_bf16.h>
#include <cuda_fp16.h>

#include <cfenv>
#include <cstdint>
#include <cstring>
#include <random>

#include "tests/emulator/programs/check.cuh"

constexpr int kSamples = 4000;
std::mt19937_64 generator(1);

template <class T>
struct Results {
  T value[64];
  int count;
  __host__ __device__ void add(T x) { value[count++] = x; }
};

// Evaluates `function` on triples of inputs on both sides and compares each result.
template <class Out, class In, class Function>
void compare(const char* name, const std::vector<In>& inputs, Function function, double tolerance = 0) {
  auto equal = [&](Out a, Out b) { return a == b || (a != a && b != b) || (tolerance && near(a, b, tolerance)); };
  int count = inputs.size() - 2;
  DeviceArray<In> in(inputs);
  DeviceArray<Results<Out>> out(count);
  parallel_for(count, [function, x = in.get(), y = out.get()] __device__(int i) {
    y[i].count = 0;
    function(y[i], x[i], x[i + 1], x[i + 2]);
  });
  auto got = out.host();
  for (int i = 0; i < count; ++i) {
    Results<Out> expected{};
    function(expected, inputs[i], inputs[i + 1], inputs[i + 2]);
    CHECK(got[i].count == expected.count);
    for (int n = 0; n < expected.count; ++n)
      if (!equal(got[i].value[n], expected.value[n]) && ++failures <= 20)
        printf("FAILED %s result %d at %.20Lg, %.20Lg: %.20Lg, expected %.20Lg\n", name, n, (long double)inputs[i],
               (long double)inputs[i + 1], (long double)got[i].value[n], (long double)expected.value[n]);
  }
}

#ifdef __CUDA_ARCH__
#define EITHER(device, host) (device)
#define ROUNDED(intrinsic, arguments, host)                                                                \
  out.add(intrinsic##_rn arguments), out.add(intrinsic##_rz arguments), out.add(intrinsic##_rd arguments), \
      out.add(intrinsic##_ru arguments)
#else
#define EITHER(device, host) (host)
#define ROUNDED(intrinsic, arguments, host)                                \
  for (int mode : {FE_TONEAREST, FE_TOWARDZERO, FE_DOWNWARD, FE_UPWARD}) { \
    fesetround(mode);                                                      \
    volatile auto value = host;                                            \
    fesetround(FE_TONEAREST);                                              \
    out.add(value);                                                        \
  }
#endif

uint64_t reversed(uint64_t x, int bits) {
  uint64_t result = 0;
  for (int n = 0; n < bits; ++n) result |= (x >> n & 1) << (bits - 1 - n);
  return result;
}

uint32_t permuted(uint32_t low, uint32_t high, uint32_t selectors) {
  uint32_t result = 0;
  for (int n = 0; n < 4; ++n) result |= uint8_t((uint64_t(high) << 32 | low) >> 8 * (selectors >> 4 * n & 7)) << 8 * n;
  return result;
}

struct Integers {
  __host__ __device__ void operator()(Results<uint64_t>& out, uint64_t a, uint64_t b, uint64_t c) const {
    uint32_t x = a, y = b, z = c;
    int32_t i = x, j = y;
    unsigned __int128 wide = (unsigned __int128)a * b + ((unsigned __int128)c << 40) - b;
    for (uint64_t value : {a + b,
                           a - b,
                           a * b + c,
                           a / (b | 1),
                           a % (b | 1),
                           a << (b & 63),
                           a >> (b & 63),
                           a & ~b | a ^ c,
                           uint64_t(int64_t(a) >> (b & 63)),
                           uint64_t(int64_t(a) / int64_t(b >> 1 | 1)),
                           uint64_t(wide),
                           uint64_t(wide >> 64),
                           uint64_t(int64_t(i) * j),
                           uint64_t(x) * y + c,
                           uint64_t(i / 7),
                           uint64_t(i % 12),
                           uint64_t(x / (y | 1)),
                           uint64_t(int8_t(a) * int16_t(b)),
                           uint64_t(uint16_t(uint16_t(a) / 3)),
                           uint64_t(i < j ? i : j),
                           uint64_t(x > y ? x : y),
                           uint64_t(x >> 5 & 0x3ff),
                           uint64_t(int32_t(x << 4) >> 20)})
      out.add(value);
    out.add(EITHER(__umul64hi(a, b), (unsigned __int128)a * b >> 64));
    out.add(EITHER(__mul64hi(a, b), (__int128)int64_t(a) * int64_t(b) >> 64));
    out.add(EITHER(__mulhi(i, j), int32_t(int64_t(i) * j >> 32)));
    out.add(EITHER(__mul24(i, j), int32_t(int64_t(int32_t(x << 8) >> 8) * (int32_t(y << 8) >> 8))));
    out.add(EITHER(__popcll(a), __builtin_popcountll(a)));
    out.add(EITHER(__clz(x), x ? __builtin_clz(x) : 32));
    out.add(EITHER(__clzll(a), a ? __builtin_clzll(a) : 64));
    out.add(EITHER(__ffs(x), __builtin_ffs(x)));
    out.add(EITHER(__brev(x), reversed(x, 32)));
    out.add(EITHER(__brevll(a), reversed(a, 64)));
    out.add(EITHER(__byte_perm(x, y, z), permuted(x, y, z)));
    out.add(EITHER(__funnelshift_l(x, y, z), uint32_t((uint64_t(y) << 32 | x) << (z & 31) >> 32)));
    out.add(EITHER(__funnelshift_rc(x, y, z & 63), uint32_t((uint64_t(y) << 32 | x) >> std::min(z & 63, 32u))));
    out.add(EITHER(__usad(x, y, z), (x > y ? x - y : y - x) + z));
    out.add(EITHER(__dp4a(x & 0xffff, y, z), uint8_t(x) * uint8_t(y) + uint8_t(x >> 8) * uint8_t(y >> 8) + z));
  }
};

template <class Real>
struct Math {
  __host__ __device__ void operator()(Results<Real>& out, Real a, Real b, Real c) const {
    using namespace std;
    Real sine, cosine, sine_pi, cosine_pi;
#ifdef __CUDA_ARCH__
    sincos(a * Real(1 << 30), &sine, &cosine);  // takes the slow argument reduction
    sincospi(a, &sine_pi, &cosine_pi);
#else
    sine = sinl(a * Real(1 << 30)), cosine = cosl(a * Real(1 << 30));
    sine_pi = sinl(M_PIl * a), cosine_pi = cosl(M_PIl * a);
#endif
    Real size = fabs(a), unit = a / 8;
    for (Real value :
         {sine,       cosine,      sine_pi,        cosine_pi,       sin(a),      cos(a),     tan(unit),   exp(a),
          exp2(a),    expm1(a),    log(size),      log2(size),      log1p(size), sqrt(size), cbrt(a),     acos(unit),
          asin(unit), atan2(a, b), pow(size, b),   tanh(a),         cosh(a),     erf(a),     hypot(a, b), fmod(a, b),
          a / b,      1 / a,       fma(a, b, c),   fmin(a, b),      fmax(a, b),  floor(a),   ceil(a),     rint(a),
          round(a),   trunc(a),    copysign(a, b), ldexp(a, int(b))})
      out.add(value);
    out.add(EITHER(rsqrt(size), 1 / sqrtl(size)));
  }
};

struct Rounding {
  __host__ __device__ void operator()(Results<double>& out, double first, double second, double third) const {
    volatile double a = first, b = second, c = third;
    volatile float x = first, y = second, z = third;
    volatile long long big = first * 1e17;
    ROUNDED(__fadd, (x, y), x + y);
    ROUNDED(__fmul, (x, y), x * y);
    ROUNDED(__fdiv, (x, y), x / y);
    ROUNDED(__fmaf, (x, y, z), fmaf(x, y, z));
    ROUNDED(__dmul, (a, b), a * b);
    ROUNDED(__fma, (a, b, c), fma(a, b, c));
    ROUNDED(__dsqrt, (fabs(a)), sqrt(fabs(a)));
    ROUNDED(__double2float, (a), float(a));
    ROUNDED(__ll2float, (big), float(big));
    ROUNDED(__ll2double, (big), double(big));
    ROUNDED(__double2int, (a), nearbyint(a));
    out.add(EITHER(__saturatef(x), std::fmin(std::fmax(x, 0.f), 1.f)));
    out.add(EITHER(__float2int_rz(x * 1e9f), std::fmin(std::fmax(std::trunc(double(x * 1e9f)), INT32_MIN), INT32_MAX)));
    out.add(EITHER(__float2uint_rz(x), x < 0 ? 0 : unsigned(x)));
    out.add(EITHER(short(__float2int_rn(x * 4000)), short(lrintf(x * 4000))) * (1.f / 4096));
  }
};

// The toolkit's host versions of these conversions are written in plain C++.
struct Halves {
  __host__ __device__ void operator()(Results<float>& out, float a, float b, float c) const {
    __half x = __float2half(a), y = __float2half(b);
    __nv_bfloat16 u = __float2bfloat16(a), v = __float2bfloat16(b);
    __half2 pair = __floats2half2_rn(a, b), product = __hmul2(pair, __floats2half2_rn(c, a));
    __nv_bfloat162 bf_pair = __floats2bfloat162_rn(a, b);
    for (__half value :
         {x, __float2half_rz(a), __float2half_rd(a), __float2half_ru(a), __double2half(a * 1.000001), x + y, x * y, -x,
          __hmax(x, y), pair.x, pair.y, product.x, product.y, __int2half_rn(int(fminf(fabsf(a), 1e6f)))})
      out.add(__half2float(value));
    for (__nv_bfloat16 value : {u, __float2bfloat16_rz(a), u + v, u * v, bf_pair.x, bf_pair.y})
      out.add(__bfloat162float(value));
    out.add(x < y);
    out.add(__half2short_rz(x));
  }
};

int main() {
  std::vector<uint64_t> integers = {0, 1, ~0ull, 1ull << 63, 1ull << 31, 0, 0xffffffff, 32, 64};
  std::vector<double> reals;
  std::vector<float> wide_range = {0.f,      65504.f,        65519.9f, 65520.f, 5.96e-8f, 2.98023224e-8f,
                                   INFINITY, 1.00048828125f, 1e-40f,   1.f};
  std::uniform_real_distribution<double> uniform(-8, 8);
  for (int i = 0; i < kSamples; ++i) {
    integers.push_back(generator() >> (i % 3 ? 0 : generator() % 64));
    reals.push_back(uniform(generator));
    wide_range.push_back(std::ldexp(uniform(generator), int(generator() % 48) - 30));
  }
  compare<uint64_t>("integers", integers, Integers{});
  compare<double>("rounding", reals, Rounding{});
  compare<float>("halves", wide_range, Halves{});
  compare<double>("double", reals, Math<double>{}, 1e-15);
  compare<float>("float", std::vector<float>(reals.begin(), reals.end()), Math<float>{}, 6e-7);
  return finish();
}
