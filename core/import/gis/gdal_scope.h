// Makes GDAL safe to call: only a few drivers, the network shut, and its messages caught.

#pragma once

#include <string>

namespace citygen {

// While one lives, this thread's GDAL is quiet and offline, and has a folder in memory. Those of
// one thread may end in any order.
class GdalScope {
 public:
  GdalScope();
  GdalScope(const GdalScope&) = delete;
  ~GdalScope();

  const std::string& folder() const { return folder_; }

  // The thread's first error since the last call; empty if there was none.
  std::string TakeError();

 private:
  std::string folder_;
};

}  // namespace citygen
