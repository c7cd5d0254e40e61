/* The C code that every translated kernel includes. Macros expect the running vg_thread in `t`. */
#pragma once
#include "tests/emulator/device/abi.h"

typedef float f32;
typedef double f64;
typedef unsigned __int128 u128;
typedef __int128 s128;

#define VG_INLINE static inline __attribute__((always_inline))
#define VG_LANE (t->rank & 31)

/* Checked addressing: each macro maps a device address to a host pointer.
 *
 * The checks are assembly so that the compiler sees one statement with no branch and no call,
 * which keeps compile time and spills low in kernels with thousands of accesses. What the fast
 * path cannot accept goes to t->slow_access, which preserves all registers. */

#define VG_FIELD(name) "i"(__builtin_offsetof(vg_thread, name))
#define VG_CHECKED(fast_path, space, base_field, size_field, address, size, store, site)                     \
  ({                                                                                                         \
    u64 a_ = (address), x_;                                                                                  \
    __asm__ volatile(                                                                                        \
        "test %[n]-1, %b[a]; jnz 2f;" fast_path                                                              \
        "\n1:\n"                                                                                             \
        ".subsection 1\n"                                                                                    \
        "2: push %[a]; push %[code]; call *%c[slow](%[t]); pop %[x]; pop %[a];"                              \
        "jmp 1b\n.previous"                                                                                  \
        : [a] "+&r"(a_), [x] "=&r"(x_)                                                                       \
        : [t] "r"(t), [n] "i"(size), [is_store] "i"(store), [code] "i"(VG_ACCESS(space, size, store, site)), \
          [slow] VG_FIELD(slow_access), [base] VG_FIELD(base_field), [end] VG_FIELD(size_field),             \
          [limits] VG_FIELD(limits), [counters] VG_FIELD(counters)                                           \
        : "cc");                                                                                             \
    (char*)a_;                                                                                               \
  })

_Static_assert(VG_ARENA >> 16 == 0x20000000 && VG_ARENA_BITS == 40 && VG_GRANULE_BITS == 16 &&
                   VG_LOCAL_WINDOW >> 32 == 0x2002 && VG_GLOBAL_LOAD == 2 && VG_LOCAL_LOAD == 4,
               "the fast paths spell out these constants");
#define VG_HEAP_PATH                                                                    \
  "mov %[a], %[x]; shr $16, %[x]; sub $0x20000000, %[x]; cmp $0x1000000, %[x]; jae 2f;" \
  "shl $3, %[x]; add %c[limits](%[t]), %[x]; mov (%[x]), %[x];"                         \
  "sub %[a], %[x]; cmp %[n], %[x]; jl 2f; bts $40, %[a];"
#define VG_WINDOW_PATH                                                \
  "mov %k[a], %k[x]; add %[n], %[x]; cmp %c[end](%[t]), %[x]; ja 2f;" \
  "mov %k[a], %k[a]; add %c[base](%[t]), %[a];"
#define VG_COUNT(metric) "mov %c[counters](%[t]), %[x]; addq %[n], 8*(" #metric "+%c[is_store])(%[x]);"
#define VG_COUNTED_LOCAL_PATH VG_WINDOW_PATH VG_COUNT(4)
#define VG_COUNTED_HEAP_PATH VG_HEAP_PATH VG_COUNT(2)
#define VG_GENERIC_PATH \
  "mov %[a], %[x]; shr $32, %[x]; cmp $0x2002, %[x]; jne 3f;" VG_COUNTED_LOCAL_PATH "jmp 1f; 3:" VG_COUNTED_HEAP_PATH

/* Arguments: address, size, is_store, site. */
#define VG_GLOBAL(...) VG_CHECKED(VG_HEAP_PATH, VG_IN_GLOBAL, local, local_size, __VA_ARGS__)
#define VG_CONST(...) VG_CHECKED(VG_HEAP_PATH, VG_IN_CONST, local, local_size, __VA_ARGS__)
#define VG_GENERIC(...) VG_CHECKED(VG_GENERIC_PATH, VG_IN_GENERIC, local, local_size, __VA_ARGS__)
#define VG_LOCAL(...) VG_CHECKED(VG_WINDOW_PATH, VG_IN_LOCAL, local, local_size, __VA_ARGS__)
#define VG_SHARED(...) VG_CHECKED(VG_WINDOW_PATH, VG_IN_SHARED, shared, shared_size, __VA_ARGS__)
#define VG_PARAM(...) VG_CHECKED(VG_WINDOW_PATH, VG_IN_PARAM, params, params_size, __VA_ARGS__)

/* Reserve and poison a function's local memory; returns its local address. */
VG_INLINE u64 vg_push_frame(vg_thread* t, u64 size, u64 align) {
  u64 frame = (t->local_size + align - 1) & -align;
  if (frame + size > t->local_capacity || (char*)__builtin_frame_address(0) < t->stack_limit)
    t->host->fault("device call stack overflow", VG_NO_SITE);
  t->local_size = frame + size;
  __builtin_memset(t->local + frame, VG_POISON, size);
  return frame;
}

/* A thread that re-reads an unchanged value waits for another thread. The periodic yield
 * serves loops that watch several addresses. */
VG_INLINE void vg_poll(vg_thread* t, const void* address, u64 value, u32 site) {
  u32 is_stuck = address == t->polled_address && value == t->polled_value;
  t->polled_address = address;
  t->polled_value = value;
  if (is_stuck || ++t->polls % 1024 == 0) t->host->yield(is_stuck, site);
}

/* Bits */

#define VG_BIT_CAST(name, from, to) \
  VG_INLINE to name(from x) {       \
    return (union {                 \
             from in;               \
             to out;                \
           }){x}                    \
        .out;                       \
  }
VG_BIT_CAST(as_f32, u32, f32)
VG_BIT_CAST(as_f64, u64, f64)
VG_BIT_CAST(bits_f32, f32, u32)
VG_BIT_CAST(bits_f64, f64, u64)

VG_INLINE s128 vg_clamp(s128 x, s128 low, s128 high) { return x < low ? low : x > high ? high : x; }
VG_INLINE u64 vg_ones(u32 count) { return count < 64 ? (1ull << count) - 1 : ~0ull; }
VG_INLINE u32 vg_bit_length(u64 x) { return x ? 64 - __builtin_clzll(x) : 0; }

static inline u64 vg_reverse(u64 x) {
  x = (x & 0x5555555555555555) << 1 | (x >> 1 & 0x5555555555555555);
  x = (x & 0x3333333333333333) << 2 | (x >> 2 & 0x3333333333333333);
  x = (x & 0x0f0f0f0f0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f0f0f0f0f);
  return __builtin_bswap64(x);
}

static inline u64 vg_extract(u64 x, u32 start, u32 length, u32 width, int is_signed) {
  if (length == 0) return 0;
  u32 available = start >= width ? 0 : length < width - start ? length : width - start;
  u64 field = available ? x >> start & vg_ones(available) : 0;
  u32 sign_position = available ? start + available - 1 : width - 1;
  return is_signed && (x >> sign_position & 1) ? field | ~vg_ones(available) : field;
}

static inline u64 vg_insert(u64 field, u64 x, u32 start, u32 length) {
  if (start >= 64) return x;
  u64 mask = vg_ones(length) << start;
  return (x & ~mask) | (field << start & mask);
}

static inline u32 vg_find_nth(u32 mask, u32 base, s32 offset) {
  if (offset == 0) return mask >> base & 1 ? base : ~0u;
  s32 step = offset > 0 ? 1 : -1;
  for (u32 bit = base; bit < 32; bit += step)
    if ((mask >> bit & 1) && (offset -= step) == 0) return bit;
  return ~0u;
}

static inline u32 vg_permute(u32 low, u32 high, u32 selectors) {
  u64 bytes = (u64)high << 32 | low;
  u32 result = 0;
  for (int n = 0; n < 4; ++n, selectors >>= 4) {
    s8 byte = bytes >> 8 * (selectors & 7);
    result |= (u32)(u8)(selectors & 8 ? byte >> 7 : byte) << 8 * n;
  }
  return result;
}

static inline u32 vg_lop3(u32 a, u32 b, u32 c, u32 table) {
  u32 result = 0;
  for (int row = 0; row < 8; ++row)
    if (table >> row & 1) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
  return result;
}

/* The lane that a shuffle reads, or -1 if it is outside the segment. */
enum { VG_UP, VG_DOWN, VG_BFLY, VG_IDX };
VG_INLINE s32 vg_shuffle_source(int mode, s32 lane, u32 b, u32 c) {
  s32 offset = b & 31, segment = c >> 8 & 31;
  s32 first = lane & segment, bound = first | (c & 31 & ~segment);
  if (mode == VG_UP) return lane - offset >= bound ? lane - offset : -1;
  s32 source = mode == VG_DOWN ? lane + offset : mode == VG_BFLY ? lane ^ offset : first | (offset & ~segment);
  return source <= bound ? source : -1;
}

/* Floating point */

enum { VG_RN, VG_RM, VG_RP, VG_RZ }; /* as encoded in MXCSR */

/* Keeps the computation of a value between the two changes of rounding mode. */
#define VG_PIN(x) __asm__ volatile("" : "+m"(x))
VG_INLINE void vg_restore_rounding(u32 state) { __asm__ volatile("ldmxcsr %0" : : "m"(state)); }
VG_INLINE u32 vg_set_rounding(u32 mode) {
  u32 state;
  __asm__ volatile("stmxcsr %0" : "=m"(state));
  vg_restore_rounding((state & ~0x6000) | mode << 13);
  return state;
}

#define VG_TO_INTEGER(type, value, low, high, nan)                                                         \
  ({                                                                                                       \
    f64 v_ = (value);                                                                                      \
    v_ != v_ ? (type)(nan) : v_ <= (f64)(low) ? (type)(low) : v_ >= (f64)(high) ? (type)(high) : (type)v_; \
  })

#define VG_MIN_MAX(type, suffix)                                                          \
  static inline type vg_min##suffix(type a, type b) {                                     \
    return a == b ? as_##type(bits_##type(a) | bits_##type(b)) : a < b || b != b ? a : b; \
  }                                                                                       \
  static inline type vg_max##suffix(type a, type b) {                                     \
    return a == b ? as_##type(bits_##type(a) & bits_##type(b)) : a > b || b != b ? a : b; \
  }
VG_MIN_MAX(f32, f)
VG_MIN_MAX(f64, )

VG_INLINE f64 vg_saturate(f64 x) { return x > 1 ? 1 : x > 0 ? x : 0; }
VG_INLINE f64 vg_relu(f64 x) { return x < 0 ? 0 : x; }
VG_INLINE f64 vg_upper_word(f64 x) { return as_f64(bits_f64(x) & 0xffffffff00000000); }

VG_INLINE f32 vg_flush_f32(f32 x) { return bits_f32(x) & 0x7f800000 ? x : __builtin_copysignf(0, x); }
VG_INLINE f64 vg_flush_f64(f64 x) { return bits_f64(x) >> 52 & 0x7ff ? x : __builtin_copysign(0, x); }
VG_INLINE u16 vg_flush_f16(u16 x) { return x & 0x7c00 ? x : x & 0x8000; }
VG_INLINE u16 vg_flush_bf16(u16 x) { return x & 0x7f80 ? x : x & 0x8000; }

VG_INLINE f64 vg_widen_bf16(u16 x) { return as_f32((u32)x << 16); }
VG_INLINE f64 vg_widen_f16(u16 x) {
#ifdef __F16C__
  typedef short vg_halves __attribute__((vector_size(16)));
  return __builtin_ia32_vcvtph2ps((vg_halves){x})[0];
#else
  u32 sign = (u32)(x & 0x8000) << 16, rest = (u32)(x & 0x7fff) << 13;
  return (x & 0x7c00) == 0x7c00 ? as_f32(sign | rest | 0x7f800000) : as_f32(sign | rest) * 0x1p112f;
#endif
}

/* Round to a 16-bit format with `fraction` stored significand bits. */
static inline u16 vg_narrow(f64 x, int mode, int fraction) {
  if (x != x) return 0x7fff;
  int bias = (1 << (14 - fraction)) - 1;
  u32 sign = bits_f64(x) >> 63 << 15, infinity = 0x7fff >> fraction << fraction;
  if (__builtin_isinf(x)) return sign | infinity;
  int exponent = (int)(bits_f64(x) >> 52 & 0x7ff) - 1023;
  if (exponent < 1 - bias) exponent = 1 - bias;
  int away = mode == (sign ? VG_RM : VG_RP);
  if (exponent > bias) return sign | (mode == VG_RN || away ? infinity : infinity - 1);
  f64 ulps = __builtin_fabs(x) * as_f64((u64)(1023 + fraction - exponent) << 52);
  u32 significand = mode == VG_RN ? __builtin_rint(ulps) : away ? __builtin_ceil(ulps) : ulps;
  return sign | (((exponent + bias - 1) << fraction) + significand);
}
VG_INLINE u16 vg_narrow_f16(f64 x, int mode) { return vg_narrow(x, mode, 10); }
VG_INLINE u16 vg_narrow_bf16(f64 x, int mode) { return vg_narrow(x, mode, 7); }
