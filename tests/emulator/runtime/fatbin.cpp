#include "tests/emulator/runtime/fatbin.hpp"

#include <dlfcn.h>

#include <cstring>

namespace vgpu {
namespace {

struct FatbinWrapper {
  u32 magic, version;
  const char* container;
};

struct FatbinHeader {
  u32 magic;
  u16 version, header_size;
  u64 size;
};

struct FatbinEntry {
  u16 kind, version;
  u32 header_size;
  u64 size;
  u32 compressed_size, unused0, code_version, arch;
  u64 unused1, flags, unused2, uncompressed_size;
};

constexpr u32 kWrapperMagic = 0x466243b1, kFatbinMagic = 0xba55ed50, kDeviceLinkedVersion = 2;
constexpr u16 kPtxKind = 1;
constexpr u64 kLz4Flag = 0x2000, kZstdFlag = 0x8000;
constexpr char kCompressionAdvice[] = "compile with nvcc -Xfatbin -compress=false";

template <class Function>
Function* decompressor(const char* library, const char* name) {
  void* handle = dlopen(library, RTLD_NOW);
  void* function = handle ? dlsym(handle, name) : nullptr;
  if (!function) fatal("the PTX is compressed and %s is missing; install it or %s", library, kCompressionAdvice);
  return reinterpret_cast<Function*>(function);
}

std::string payload(const FatbinEntry& entry) {
  const char* data = reinterpret_cast<const char*>(&entry) + entry.header_size;
  if (!(entry.flags & (kLz4Flag | kZstdFlag))) return std::string(data, entry.size);
  std::string text(entry.uncompressed_size, '\0');
  size_t size = entry.flags & kZstdFlag
                    ? decompressor<size_t(void*, size_t, const void*, size_t)>("libzstd.so.1", "ZSTD_decompress")(
                          text.data(), text.size(), data, entry.compressed_size)
                    : decompressor<int(const char*, char*, int, int)>("liblz4.so.1", "LZ4_decompress_safe")(
                          data, text.data(), entry.compressed_size, text.size());
  if (size != text.size()) fatal("cannot decompress the PTX; %s", kCompressionAdvice);
  return text;
}

}  // namespace

Ptx extract_ptx(const void* fatbin) {
  Dl_info owner;
  const char* file = dladdr(fatbin, &owner) ? owner.dli_fname : "the program";
  const auto& wrapper = *static_cast<const FatbinWrapper*>(fatbin);
  const auto* header = reinterpret_cast<const FatbinHeader*>(wrapper.container);
  if (wrapper.magic != kWrapperMagic || header->magic != kFatbinMagic) fatal("%s has an unknown fatbin format", file);

  const FatbinEntry* best = nullptr;
  u32 too_new = 0;
  const char* entries = wrapper.container + header->header_size;
  for (u64 offset = 0; offset < header->size;) {
    const auto* entry = reinterpret_cast<const FatbinEntry*>(entries + offset);
    offset += entry->header_size + entry->size;
    if (entry->kind != kPtxKind) continue;
    if (int(entry->arch) > settings().arch)
      too_new = entry->arch;
    else if (!best || entry->arch > best->arch)
      best = entry;
  }
  if (!best && too_new)
    fatal("%s has PTX only for compute_%u, and the device is sm_%d; pass --arch %u to vgpu", file, too_new,
          settings().arch, too_new);
  if (!best && wrapper.version == kDeviceLinkedVersion)
    fatal("%s has no PTX because it is device-linked; build without -rdc (CUDA_SEPARABLE_COMPILATION)", file);
  if (!best) fatal("%s has no PTX; compile with -arch=compute_80 (CMake: CMAKE_CUDA_ARCHITECTURES=80-virtual)", file);

  std::string text = payload(*best);
  text.resize(strlen(text.c_str()));
  if (text.find(".version") == std::string::npos) fatal("cannot read the PTX of %s; %s", file, kCompressionAdvice);
  return {text, int(best->arch)};
}

}  // namespace vgpu
