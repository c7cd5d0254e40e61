// The device code of one translation unit: its variables, and its kernels, which are translated on first use.
#pragma once
#include <array>
#include <map>
#include <vector>

#include "tests/emulator/runtime/memory.hpp"

namespace vgpu {

struct Variable {
  struct Pointer {
    u64 offset;
    std::string symbol;  // empty for a function pointer
    s64 addend;
  };
  u64 size, data_offset, data_size;
  std::vector<Pointer> pointers;
  Allocation* instances[kMaxDevices] = {};
};

struct Module {
  const void* fatbin;
  std::string directory = {};  // in the cache; empty until loaded
  int arch = 0;
  std::map<std::string, Variable> variables = {};

  void load();
  Allocation& instance(const std::string& name, int ordinal);
  void initialise(Variable& variable, Allocation& allocation, int ordinal);
};

struct Kernel {
  struct Parameter {
    size_t offset, size;
  };

  Module* module;
  std::string name;

  // Set by load(), from the file that vgpu_tool/jit.py writes.
  void (*entry)(vg_thread*) = nullptr;
  size_t static_shared = 0, dynamic_shared_offset = 0, local_size = 0, value_count = 0;
  bool needs_fibers = false, has_calls = false;
  std::array<u32, 3> max_block = {}, required_block = {};
  std::vector<Parameter> parameters = {};
  std::vector<std::string> symbols = {};
  std::vector<std::array<u64, VG_METRICS>> counter_weights = {};

  std::map<int, size_t> dynamic_shared_limit = {};  // by device, once the program sets it
  std::map<int, std::vector<u64>> symbol_tables = {};
  u32 known_registers = 0;

  void load();
  const u64* symbol_table(int ordinal);
  u32 declared_max_threads() const;  // from launch bounds; 0 if there are none
  u32 registers();
  std::string site(u32 index) const;
  std::string title() const { return demangle(name); }
};

}  // namespace vgpu
