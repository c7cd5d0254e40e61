// Uses only those structures of HDF5 that have checksums: the object headers of version 1.10, with the attributes and
// small datasets inside them, and chunks with Fletcher-32. Strings have a fixed length, since the heap has no checksum.
#include <fmt/ranges.h>

#include <functional>
#include <numeric>

#include "host/io/atomic_file.hpp"
#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/hdf5_library.hpp"

namespace fugacity::hdf5 {
namespace {

constexpr std::size_t kMaxCompactValues = 4096;  ///< An object header holds under 64 KiB.
constexpr hsize_t kMaxChunkValues = 1 << 24;     ///< A chunk holds under 4 GiB.

/// Creation properties for a file, a group or a dataset.
struct CreationList : Handle {
  explicit CreationList(hid_t kind) : Handle(H5Pcreate(kind)) {
    checked(H5Pset_obj_track_times(*this, false));
    // By default a ninth attribute brings a heap and a B-tree, which take kilobytes.
    checked(H5Pset_attr_phase_change(*this, 256, 256));
  }
};

void write_scalar(hid_t owner, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

template <class Number>
void write_entry(hid_t owner, const std::string& name, Number number) {
  write_scalar(owner, name, native_type<Number>(), &number);
}

void write_entry(hid_t owner, const std::string& name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  write_scalar(owner, name, type, text.c_str());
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

template <class Number>
void write_entry(hid_t owner, const std::string& name, const Array<Number>& array) {
  if (std::accumulate(array.shape.begin(), array.shape.end(), std::size_t{1}, std::multiplies()) !=
      array.values.size()) {
    throw LibraryError(fmt::format("dataset {} has {} values for the shape ({})", name, array.values.size(),
                                   fmt::join(array.shape, ", ")));
  }
  const std::vector<hsize_t> shape(array.shape.begin(), array.shape.end());
  const int rank = static_cast<int>(shape.size());
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr));
  const CreationList creation(H5P_DATASET_CREATE);
  if (array.values.size() <= kMaxCompactValues) {
    checked(H5Pset_layout(creation, H5D_COMPACT));
  } else {
    checked(H5Pset_chunk(creation, rank, chunk_shape(shape).data()));
    checked(H5Pset_fletcher32(creation));
  }
  checked(H5Pset_dset_no_attrs_hint(creation, true));
  const hid_t type = native_type<Number>();
  Handle dataset(H5Dcreate2(owner, name.c_str(), array.is_single ? H5T_NATIVE_FLOAT : type, space, H5P_DEFAULT,
                            creation, H5P_DEFAULT));
  if (!array.values.empty()) checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.values.data()));
  dataset.close();
}

template <class Map>
void write_entries(hid_t owner, const Map& entries) {
  for (const auto& entry : entries) {
    std::visit([&](const auto& value) { write_entry(owner, entry.first, value); }, entry.second);
  }
}

void write_group(hid_t owner, const Group& group) {
  write_entries(owner, group.attributes);
  write_entries(owner, group.datasets);
  for (const auto& [name, child] : group.groups) {
    write_group(Handle(H5Gcreate2(owner, name.c_str(), H5P_DEFAULT, CreationList(H5P_GROUP_CREATE), H5P_DEFAULT)),
                child);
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

std::vector<std::byte> build_image(const Group& root) {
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
  write_group(file, root);
  checked(H5Fflush(file, H5F_SCOPE_LOCAL));
  const ssize_t size = checked(H5Fget_file_image(file, nullptr, 0));
  file.close();
  image.resize(size);
  return image;
}

}  // namespace

void write_file(const std::filesystem::path& file, const Group& root) {
  try {
    write_atomically(file, build_image(root));
  } catch (const LibraryError& error) {
    throw ComputationError(fmt::format("cannot write {}: {}", file.string(), error.what()));
  }
}

}  // namespace fugacity::hdf5
