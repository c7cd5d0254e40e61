/* The contract between translated kernels and the runtime. It is C, as the kernels are. */
#pragma once
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;

/* Device addresses lie in an inaccessible arena; the bytes live one arena size higher. */
#define VG_ARENA 0x200000000000ull
#define VG_ARENA_BITS 40
#define VG_GRANULE_BITS 16

/* The generic address of a shared, local or parameter byte is its window plus its offset. */
#define VG_SHARED_WINDOW (VG_ARENA + (1ull << 32))
#define VG_LOCAL_WINDOW (VG_ARENA + (2ull << 32))
#define VG_PARAM_WINDOW (VG_ARENA + (3ull << 32))
#define VG_FUNCTION_WINDOW (VG_ARENA + (4ull << 32))
#define VG_HEAP (VG_ARENA + (8ull << 32))
#define VG_IN_WINDOW(address, window) ((address) >> 32 == (window) >> 32)

#define VG_MULTIPROCESSORS 8
#define VG_POISON 0xff /* repeated, this byte is a NaN in every floating-point format */

enum vg_space { VG_IN_GENERIC, VG_IN_GLOBAL, VG_IN_CONST, VG_IN_SHARED, VG_IN_LOCAL, VG_IN_PARAM };
enum vg_metric { VG_FP32, VG_FP64, VG_GLOBAL_LOAD, VG_GLOBAL_STORE, VG_LOCAL_LOAD, VG_LOCAL_STORE, VG_METRICS };
enum vg_collective {
  VG_SYNC,
  VG_SHUFFLE,
  VG_BALLOT,
  VG_MATCH,
  VG_ACTIVE,
  VG_ADD,
  VG_MIN,
  VG_MAX,
  VG_AND,
  VG_OR,
  VG_XOR
};

/* One word that describes a memory instruction. A site indexes the kernel's .sites file. */
#define VG_ACCESS(space, size, store, site) ((site) << 10 | (size) << 4 | (store) << 3 | (space))

/* Services of the runtime; each acts for the running thread. */
typedef struct vg_host {
  u64 (*warp)(u32 operation, u32 mask, u64 value, u32 source_lane, u32 site);
  u32 (*barrier)(u32 number, u32 count, u32 vote, u32 wait, u32 aligned, u32 site);
  void (*yield)(u32 is_stuck, u32 site);
  u64 (*nanoseconds)(void);
  __attribute__((noreturn)) void (*assertion)(u64 text, u64 file, u32 line, u64 function, u32 site);
  __attribute__((noreturn)) void (*trap)(u32 site);
  __attribute__((noreturn)) void (*fault)(const char* message, u32 site);
  __attribute__((noreturn)) void (*exit)(void);
} vg_host;

#define VG_NO_SITE 0xffffffffu

typedef struct vg_thread {
  const u64* limits; /* per granule: the end of the allocation that this device may use there */
  void (*slow_access)(void);
  u64* counters;
  char *shared, *local, *params;
  u64 shared_size, params_size;
  volatile u64 local_size;
  u64 local_capacity;
  const char* stack_limit;
  const u64* symbols;
  const vg_host* host;
  const void* polled_address;
  u64 polled_value;
  u32 polls;
  u32 rank; /* within the block */
  u32 tid[3], ntid[3], ctaid[3], nctaid[3];
  u32 dynamic_shared_size;
} vg_thread;
