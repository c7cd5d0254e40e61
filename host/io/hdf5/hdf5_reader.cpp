// Reads everything at once, so that HDF5 verifies every checksum before any value is used.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/hdf5_library.hpp"
#include "host/io/input_file.hpp"

namespace fugacity::hdf5 {
namespace {

constexpr int kMaxDepth = 32;             ///< Hard links can form a cycle.
constexpr double kMaxCompression = 1032;  ///< The best ratio of deflate.

herr_t append_name(const char* name, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

std::vector<std::string> attribute_names(hid_t owner) {
  std::vector<std::string> names;
  const auto visit = [](hid_t, const char* name, const H5A_info_t*, void* list) { return append_name(name, list); };
  checked(H5Aiterate2(owner, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, visit, &names));
  return names;
}

/// The names of a group's members, without soft links and links to other files.
std::vector<std::string> member_names(hid_t group) {
  std::vector<std::string> names;
  const auto visit = [](hid_t, const char* name, const H5L_info_t* link, void* list) {
    return link->type == H5L_TYPE_HARD ? append_name(name, list) : 0;
  };
  checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, visit, &names));
  return names;
}

template <class Number>
Number read_number(hid_t attribute) {
  Number number{};
  checked(H5Aread(attribute, native_type<Number>(), &number));
  return number;
}

std::string read_text(hid_t attribute, hid_t type) {
  if (checked(H5Tis_variable_str(type)) > 0) {  // As h5py writes them.
    char* characters = nullptr;
    checked(H5Aread(attribute, type, &characters));
    std::string text = characters == nullptr ? "" : characters;
    H5free_memory(characters);
    return text;
  }
  std::string text(H5Tget_size(type), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

std::optional<Attribute> read_attribute(hid_t attribute) {
  if (checked(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)))) != 1) return std::nullopt;
  const Handle type(H5Aget_type(attribute));
  switch (checked(H5Tget_class(type))) {
    case H5T_INTEGER:
      if (H5Tget_sign(type) == H5T_SGN_NONE) return read_number<std::uint64_t>(attribute);
      return read_number<std::int64_t>(attribute);
    case H5T_FLOAT:
      return read_number<double>(attribute);
    case H5T_STRING:
      return read_text(attribute, type);
    default:
      return std::nullopt;
  }
}

/// An array of the dataset's shape, whose values are yet to be read.
template <class T>
Array<T> allocate_array(hid_t dataset, hid_t type) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  double count = H5Sget_simple_extent_type(space) == H5S_NULL ? 0 : 1;
  for (const hsize_t extent : shape) count *= static_cast<double>(extent);
  hsize_t file_size = 0;
  checked(H5Fget_filesize(Handle(H5Iget_file_id(dataset)), &file_size));
  const double bytes = count * static_cast<double>(std::max(H5Tget_size(type), sizeof(float)));
  // HDF5 would make up the values that were never written.
  if (bytes > kMaxCompression * static_cast<double>(file_size) || (count > 0 && H5Dget_storage_size(dataset) == 0))
    throw LibraryError(fmt::format("a dataset claims {:g} values that the file does not hold", count));
  return {{shape.begin(), shape.end()}, std::vector<T>(static_cast<std::size_t>(count))};
}

template <class Number>
Array<Number> read_numbers(hid_t dataset, hid_t type) {
  Array<Number> array = allocate_array<Number>(dataset, type);
  if (!array.values.empty())
    checked(H5Dread(dataset, native_type<Number>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, array.values.data()));
  array.is_single = std::is_same_v<Number, double> && H5Tget_size(type) == sizeof(float);
  return array;
}

Array<std::string> read_texts(hid_t dataset, hid_t type) {
  Array<std::string> array = allocate_array<std::string>(dataset, type);
  const std::size_t width = H5Tget_size(type);
  std::string padded(width * array.values.size(), '\0');
  if (!padded.empty()) checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, padded.data()));
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    const std::string_view text = std::string_view(padded).substr(i * width, width);
    array.values[i] = text.substr(0, text.find('\0'));
  }
  return array;
}

std::optional<Dataset> read_dataset(hid_t dataset) {
  const Handle type(H5Dget_type(dataset));
  switch (checked(H5Tget_class(type))) {
    case H5T_INTEGER:
      if (H5Tget_sign(type) == H5T_SGN_NONE && H5Tget_size(type) == sizeof(std::uint64_t))
        return read_numbers<std::uint64_t>(dataset, type);
      return read_numbers<std::int64_t>(dataset, type);
    case H5T_FLOAT:
      return read_numbers<double>(dataset, type);
    case H5T_STRING:
      if (checked(H5Tis_variable_str(type)) > 0) return std::nullopt;
      return read_texts(dataset, type);
    default:
      return std::nullopt;
  }
}

/// Reads a group and all below it. With `outline` it reads no datasets, and stops at that depth.
Group read_group(hid_t owner, const std::string& location, int depth, std::optional<int> outline,
                 std::string_view skipped) {
  if (depth > kMaxDepth) throw LibraryError("its groups are nested too deeply");
  Group group;
  group.location = location;
  for (const std::string& name : attribute_names(owner)) {
    const auto value = read_attribute(Handle(H5Aopen(owner, name.c_str(), H5P_DEFAULT)));
    if (value) group.attributes.emplace(name, *value);
  }
  if (depth == outline) return group;
  for (const std::string& name : member_names(owner)) {
    const Handle member(H5Oopen(owner, name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(member) == H5I_GROUP) {
      group.groups.emplace(name, read_group(member, location + name + "/", depth + 1, outline, skipped));
    } else if (!outline && name != skipped && H5Iget_type(member) == H5I_DATASET) {
      if (auto dataset = read_dataset(member)) group.datasets.emplace(name, std::move(*dataset));
    }
  }
  return group;
}

hid_t open_to_read(const std::filesystem::path& file) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Finished files never change, and many cluster file systems have no locks.
  checked(H5Pset_file_locking(access, false, true));
  if (const hid_t opened = H5Fopen(file.c_str(), H5F_ACC_RDONLY, access); opened >= 0) return opened;
  // HDF5 refuses a file that this process holds open with other flags, as h5py may. Another driver opens it apart.
  checked(H5Pset_fapl_stdio(access));
  return checked(H5Fopen(file.c_str(), H5F_ACC_RDONLY, access));
}

Group read_from(const std::filesystem::path& file, const std::string& group, std::optional<int> outline,
                std::string_view skipped = {}) {
  return with_input_file(file, [&](const InputFile& input) {
    if (input.size() == 0) throw InputError("the file is empty");
    const auto lock = lock_library();
    try {
      const Handle opened(open_to_read(file));
      const std::string path = group.empty() ? "/" : "/" + group + "/";
      return read_group(Handle(H5Gopen2(opened, path.c_str(), H5P_DEFAULT)), file.string() + ":" + path, 0, outline,
                        skipped);
    } catch (const LibraryError& error) {
      throw InputError(fmt::format("the file is damaged, or is not HDF5: {}", error.what()));
    }
  });
}

}  // namespace

Group read_file(const std::filesystem::path& file) { return read_from(file, "", std::nullopt); }

Group read_part(const std::filesystem::path& file, const std::string& group, std::string_view skipped) {
  return read_from(file, group, std::nullopt, skipped);
}

Group read_outline(const std::filesystem::path& file, int depth) { return read_from(file, "", depth); }

}  // namespace fugacity::hdf5
