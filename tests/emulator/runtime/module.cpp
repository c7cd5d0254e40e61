#include "tests/emulator/runtime/module.hpp"

#include <dlfcn.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <sstream>
#include <string_view>

#include "tests/emulator/runtime/fatbin.hpp"

namespace vgpu {
namespace {

std::string fingerprint(const std::string& text) {
  return format("%016zx-%zx", std::hash<std::string>()(text), text.size());
}

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

void write_atomically(const std::string& path, const std::string& text) {
  std::string scratch = format("%s.%d.tmp", path.c_str(), getpid());
  std::ofstream file(scratch);
  file << text;
  file.close();
  if (!file || rename(scratch.c_str(), path.c_str())) fatal("cannot write %s: %s", path.c_str(), strerror(errno));
}

// Runs vgpu_tool/jit.py unless its `product` is in the cache already.
void ensure_translated(const std::string& product, const std::string& subject, std::vector<std::string> arguments) {
  if (exists(product)) return;
  u64 start = nanoseconds();
  const char* script = "import sys; sys.path.insert(0, sys.argv.pop(1)); import vgpu_tool.jit as j; j.main()";
  std::string action = arguments[0], bytecode = "pycache_prefix=" + settings().build + "/bytecode";
  arguments.insert(arguments.begin(), {settings().python, "-IS", "-X", bytecode, "-c", script, settings().home});
  std::vector<char*> argv, envp;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  for (char** entry = environ; *entry; ++entry)
    if (!std::string_view(*entry).starts_with("LD_PRELOAD=")) envp.push_back(*entry);
  argv.push_back(nullptr);
  envp.push_back(nullptr);
  pid_t child;
  if (int error = posix_spawn(&child, argv[0], nullptr, nullptr, argv.data(), envp.data()))
    fatal("cannot start %s: %s", argv[0], strerror(error));
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
  if (!exists(product)) fatal("cannot translate %s", subject.c_str());
  if (settings().verbose)
    note("jit %s, %.2f s: %.160s", action.c_str(), (nanoseconds() - start) * 1e-9, subject.c_str());
}

template <class Visitor>
void for_each_row(const std::string& path, Visitor visit) {
  std::ifstream file(path);
  for (std::string line, key; std::getline(file, line);) {
    std::istringstream row(line);
    if (row >> key) visit(key, row);
  }
}

std::string kernel_file(const Kernel& kernel, const char* extension) {
  return kernel.module->directory + "/" + fingerprint(kernel.name) + extension;
}

}  // namespace

void Module::load() {
  if (!directory.empty()) return;
  Ptx ptx = extract_ptx(fatbin);
  arch = ptx.arch;
  directory = settings().build + "/module-" + fingerprint(ptx.text);
  mkdir(directory.c_str(), 0777);
  std::string source = directory + "/module.ptx", info = directory + "/module.info";
  if (!exists(source)) write_atomically(source, ptx.text);
  ensure_translated(info, source, {"index", directory});
  Variable* variable = nullptr;
  for_each_row(info, [&](const std::string& key, std::istream& row) {
    if (key == "variable") {
      std::string name;
      row >> name;
      variable = &variables[name];
      row >> variable->size >> variable->data_offset >> variable->data_size;
    } else {
      Variable::Pointer& pointer = variable->pointers.emplace_back();
      row >> pointer.offset;
      if (key == "pointer") row >> pointer.symbol;
      row >> pointer.addend;
    }
  });
}

Allocation& Module::instance(const std::string& name, int ordinal) {
  load();
  auto entry = variables.find(name);
  if (entry == variables.end()) fail(cudaErrorInvalidSymbol, "the PTX does not define %s", name.c_str());
  Variable& variable = entry->second;
  Allocation*& allocation = variable.instances[ordinal];
  if (!allocation) {
    allocation = &allocate(MemoryKind::symbol, ordinal, variable.size);
    allocation->symbol_name = name;
    initialise(variable, *allocation, ordinal);
  }
  return *allocation;
}

void Module::initialise(Variable& variable, Allocation& allocation, int ordinal) {
  char* bytes = allocation.bytes(allocation.start);
  memset(bytes, 0, variable.size);
  if (!std::ifstream(directory + "/module.data").seekg(variable.data_offset).read(bytes, variable.data_size))
    fatal("cannot read %s/module.data; delete the cache", directory.c_str());
  for (const Variable::Pointer& pointer : variable.pointers) {
    u64 value =
        (pointer.symbol.empty() ? VG_FUNCTION_WINDOW : instance(pointer.symbol, ordinal).start) + pointer.addend;
    memcpy(bytes + pointer.offset, &value, sizeof value);
  }
}

void Kernel::load() {
  if (entry) return;
  module->load();
  std::string info = kernel_file(*this, ".info"), library;
  ensure_translated(info, "kernel " + title(), {"kernel", module->directory, name, fingerprint(name)});
  for_each_row(info, [&](const std::string& key, std::istream& row) {
    auto read_all = [&](auto& values) {
      for (auto& value : values) row >> value;
    };
    if (key == "library") row >> library;
    if (key == "shared") row >> static_shared >> dynamic_shared_offset;
    if (key == "local") row >> local_size;
    if (key == "values") row >> value_count;
    if (key == "fibers") row >> needs_fibers;
    if (key == "calls") row >> has_calls;
    if (key == "maxntid") read_all(max_block);
    if (key == "reqntid") read_all(required_block);
    if (key == "symbol") row >> symbols.emplace_back();
    if (key == "counter") read_all(counter_weights.emplace_back());
    if (key == "parameter") {
      Parameter& parameter = parameters.emplace_back();
      row >> parameter.offset >> parameter.size;
    }
  });
  void* handle = dlopen((settings().cache + "/kernels/" + library).c_str(), RTLD_NOW);
  if (handle) entry = reinterpret_cast<void (*)(vg_thread*)>(dlsym(handle, "vg_kernel"));
  if (!entry) fatal("cannot load kernel %s: %s; delete the cache", title().c_str(), dlerror());
}

const u64* Kernel::symbol_table(int ordinal) {
  std::vector<u64>& table = symbol_tables[ordinal];
  while (table.size() < symbols.size()) table.push_back(module->instance(symbols[table.size()], ordinal).start);
  return table.data();
}

u32 Kernel::declared_max_threads() const {
  const std::array<u32, 3>& bound = required_block[0] ? required_block : max_block;
  return bound[0] * bound[1] * bound[2];
}

u32 Kernel::registers() {
  // ptxas is slow, so it is not asked when the count cannot limit a launch.
  constexpr u32 kUnlimitingCount = 32;
  if (known_registers) return known_registers;
  if (declared_max_threads() || value_count <= kUnlimitingCount) return known_registers = kUnlimitingCount;
  std::string stem = format("%s-sm%d", fingerprint(name).c_str(), settings().arch);
  std::string file = module->directory + "/" + stem + ".registers";
  ensure_translated(file, "kernel " + title(), {"registers", module->directory, name, stem});
  std::ifstream(file) >> known_registers;
  return known_registers;
}

std::string Kernel::site(u32 index) const {
  std::ifstream file(kernel_file(*this, ".sites"));
  std::string line;
  for (u32 n = 0; std::getline(file, line); ++n)
    if (n == index) return line;
  return "an unknown instruction";
}

}  // namespace vgpu
