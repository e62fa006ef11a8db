// What every caller of the HDF5 library needs.
#pragma once

#include <hdf5.h>

#include <mutex>

namespace spinnerfit::io {

/// The library is global, as is the log of matio, which calls it. One thread at a time may use
/// them.
inline std::recursive_mutex& hdf5_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

/// Of any kind. It is negative if the call that made it failed, and calls that take it then fail.
struct Hdf5Handle {
  hid_t id;

  explicit Hdf5Handle(hid_t made) : id(made) {}
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() {
    if (id >= 0) H5Idec_ref(id);
  }
};

}  // namespace spinnerfit::io
