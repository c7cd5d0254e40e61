// Uses only those structures of HDF5 that have checksums: the object headers of version 1.10, with the attributes and
// small datasets inside them, and chunks with Fletcher-32. Strings have a fixed length, since the heap has no checksum.
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "host/io/atomic_file.hpp"
#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/hdf5_library.hpp"

namespace fugacity::hdf5 {
namespace {

constexpr std::size_t kMaxCompactBytes = 1 << 15;  ///< An object header holds under 64 KiB.
constexpr std::size_t kTooFewToDeflate = 256;  ///< For so few bytes the filters' own description costs what they save.
constexpr hsize_t kMaxChunkValues = 1 << 24;   ///< A chunk holds under 4 GiB.
constexpr unsigned kDeflateLevel = 6;

enum class Filters { none, deflate };

/// Creation properties for a file, a group or a dataset.
struct CreationList : Handle {
  explicit CreationList(hid_t kind) : Handle(H5Pcreate(kind)) {
    checked(H5Pset_obj_track_times(*this, false));
    // By default a ninth attribute brings a heap and a B-tree, which take kilobytes.
    checked(H5Pset_attr_phase_change(*this, 256, 256));
  }
};

struct TextType : Handle {
  explicit TextType(std::size_t width) : Handle(H5Tcopy(H5T_C_S1)) {
    checked(H5Tset_size(*this, width));
    checked(H5Tset_cset(*this, H5T_CSET_UTF8));
  }
};

void write_scalar(hid_t owner, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

template <class Number>
void write_attribute(hid_t owner, const std::string& name, Number number) {
  write_scalar(owner, name, native_type<Number>(), &number);
}

void write_attribute(hid_t owner, const std::string& name, const std::string& text) {
  write_scalar(owner, name, TextType(text.size() + 1), text.c_str());
}

/// The shape of a chunk: the whole array, halved along the leading axes until it is small enough.
std::vector<hsize_t> chunk_shape(std::vector<hsize_t> shape) {
  for (hsize_t& extent : shape) {
    while (extent > 1 && std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies()) > kMaxChunkValues) {
      extent = (extent + 1) / 2;
    }
  }
  return shape;
}

/// `values` has the type `type`, and the file gets the type `stored`.
void write_values(hid_t owner, const std::string& name, const std::vector<std::size_t>& extents, std::size_t count,
                  const void* values, hid_t type, hid_t stored, Filters filters) {
  if (std::accumulate(extents.begin(), extents.end(), std::size_t{1}, std::multiplies()) != count)
    throw LibraryError(
        fmt::format("dataset {} has {} values for the shape ({})", name, count, fmt::join(extents, ", ")));
  const std::vector<hsize_t> shape(extents.begin(), extents.end());
  const int rank = static_cast<int>(shape.size());
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr));
  const CreationList creation(H5P_DATASET_CREATE);
  if (rank == 0 || count * H5Tget_size(type) <= (filters == Filters::none ? kMaxCompactBytes : kTooFewToDeflate)) {
    checked(H5Pset_layout(creation, H5D_COMPACT));
  } else {
    checked(H5Pset_chunk(creation, rank, chunk_shape(shape).data()));
    if (filters == Filters::deflate) {
      checked(H5Pset_shuffle(creation));
      checked(H5Pset_deflate(creation, kDeflateLevel));
    }
    // As the last filter it covers the stored bytes, so damage never reaches zlib.
    checked(H5Pset_fletcher32(creation));
  }
  checked(H5Pset_dset_no_attrs_hint(creation, true));
  Handle dataset(H5Dcreate2(owner, name.c_str(), stored, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  if (count > 0) checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  dataset.close();
}

template <class Number>
void write_dataset(hid_t owner, const std::string& name, const Array<Number>& array, Filters filters) {
  const hid_t type = native_type<Number>();
  write_values(owner, name, array.shape, array.values.size(), array.values.data(), type,
               array.is_single ? H5T_NATIVE_FLOAT : type, filters);
}

void write_dataset(hid_t owner, const std::string& name, const Array<std::string>& array, Filters filters) {
  std::size_t width = 1;
  for (const std::string& text : array.values) width = std::max(width, text.size() + 1);
  std::string padded;
  for (const std::string& text : array.values) padded.append(text).append(width - text.size(), '\0');
  const TextType type(width);
  write_values(owner, name, array.shape, array.values.size(), padded.data(), type, type, filters);
}

void write_group(hid_t owner, const Group& group, Filters filters) {
  for (const auto& entry : group.attributes)
    std::visit([&](const auto& value) { write_attribute(owner, entry.first, value); }, entry.second);
  for (const auto& entry : group.datasets)
    std::visit([&](const auto& array) { write_dataset(owner, entry.first, array, filters); }, entry.second);
  for (const auto& [name, child] : group.groups) {
    write_group(Handle(H5Gcreate2(owner, name.c_str(), H5P_DEFAULT, CreationList(H5P_GROUP_CREATE), H5P_DEFAULT)),
                child, filters);
  }
}

/// Lends `image` to HDF5 as the memory of a file, so that it outlasts the closing. H5Fget_file_image copies an open
/// file instead, and in HDF5 1.10 leaves that copy with a wrong checksum.
H5FD_file_image_callbacks_t callbacks_that_keep(std::vector<std::byte>& image) {
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.udata = &image;
  callbacks.image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t, void* vector) -> void* {
    auto& bytes = *static_cast<std::vector<std::byte>*>(vector);
    try {
      bytes.resize(size);
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
    return bytes.data();
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
  callbacks.udata_copy = [](void* vector) { return vector; };
  callbacks.udata_free = [](void*) -> herr_t { return 0; };
  return callbacks;
}

std::vector<std::byte> build_image(const Group& root, Filters filters) {
  std::vector<std::byte> image;
  const auto lock = lock_library();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(access, 1 << 16, false));
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  // Space that is reserved in blocks would leave unused bytes.
  checked(H5Pset_meta_block_size(access, 0));
  checked(H5Pset_small_data_block_size(access, 0));
  H5FD_file_image_callbacks_t callbacks = callbacks_that_keep(image);
  checked(H5Pset_file_image_callbacks(access, &callbacks));

  // HDF5 first looks for the name on disk, so it is one that cannot exist.
  Handle file(H5Fcreate("/dev/null/image", H5F_ACC_TRUNC, CreationList(H5P_FILE_CREATE), access));
  write_group(file, root, filters);
  checked(H5Fflush(file, H5F_SCOPE_LOCAL));
  const ssize_t size = checked(H5Fget_file_image(file, nullptr, 0));
  file.close();
  image.resize(size);
  return image;
}

void write_image(const std::filesystem::path& file, const Group& root, Filters filters) {
  try {
    write_atomically(file, build_image(root, filters));
  } catch (const LibraryError& error) {
    throw ComputationError(fmt::format("cannot write {}: {}", file.string(), error.what()));
  }
}

}  // namespace

void write_file(const std::filesystem::path& file, const Group& root) { write_image(file, root, Filters::none); }

void write_compressed_file(const std::filesystem::path& file, const Group& root) {
  write_image(file, root, Filters::deflate);
}

}  // namespace fugacity::hdf5
