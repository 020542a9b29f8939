// The files that a message names, wherever in it they are.

#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "citygen/v1/asset.pb.h"
#include "core/assets/asset_source.h"

namespace citygen {

// For cities that name no files.
const AssetSource& NoAssets();

// Each companion is listed too, after its file.
std::vector<v1::AssetRef> ListAssetRefs(const google::protobuf::Message& message);

// Calls `rewrite` on each, companions included, until it fails.
absl::Status RewriteAssetRefs(google::protobuf::Message& message,
                              absl::FunctionRef<absl::Status(v1::AssetRef&)> rewrite);

}  // namespace citygen
