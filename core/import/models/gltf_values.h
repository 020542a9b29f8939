// The numbers of a parsed glTF file: transforms, and the contents of accessors. The library trusts
// every index and offset in a file, so they are checked here.

#pragma once

#include <tiny_gltf.h>

#include <cstring>

#include "core/geometry/portable_math.h"
#include "core/import/models/raw_model.h"

namespace citygen {

inline Vec3 TripleAt(const std::vector<double>& values, size_t first, Vec3 otherwise = {}) {
  if (first + 3 > values.size()) return otherwise;
  return {values[first], values[first + 1], values[first + 2]};
}

// `axis` and `w` are a quaternion.
inline Affine Composed(Vec3 translation, Vec3 axis, double w, Vec3 scale) {
  const auto turned = [&](Vec3 v) { return v + Cross(axis, Cross(axis, v) + v * w) * 2; };
  return {turned({scale.x, 0, 0}), turned({0, scale.y, 0}), turned({0, 0, scale.z}), translation};
}

inline Affine TransformOf(const tinygltf::Node& node) {
  const std::vector<double>& m = node.matrix;
  if (m.size() == 16) return {TripleAt(m, 0), TripleAt(m, 4), TripleAt(m, 8), TripleAt(m, 12)};
  return Composed(TripleAt(node.translation, 0), TripleAt(node.rotation, 0),
                  node.rotation.size() == 4 ? node.rotation[3] : 1,
                  TripleAt(node.scale, 0, {1, 1, 1}));
}

template <typename Item>
const Item* ItemAt(const std::vector<Item>& items, int index) {
  return index >= 0 && index < items.size() ? &items[index] : nullptr;
}

// By KHR_texture_transform.
inline Affine UvTransform(const tinygltf::TextureInfo& texture) {
  const auto found = texture.extensions.find("KHR_texture_transform");
  if (found == texture.extensions.end() || !found->second.IsObject()) return {};
  const auto pair = [&](const char* name, double otherwise) {
    const tinygltf::Value& value = found->second.Get(name);
    if (value.ArrayLen() != 2) return Vec2{otherwise, otherwise};
    return Vec2{value.Get(0).GetNumberAsDouble(), value.Get(1).GetNumberAsDouble()};
  };
  const Vec2 turn = Direction(-found->second.Get("rotation").GetNumberAsDouble());
  const Vec2 scale = pair("scale", 1);
  return {At(turn * scale.x, 0), At(Left(turn) * scale.y, 0), {}, At(pair("offset", 0), 0)};
}

// Which of a primitive's sets of texture coordinates a texture uses. Its transform may say another.
inline int UvSet(const tinygltf::TextureInfo& texture) {
  const auto found = texture.extensions.find("KHR_texture_transform");
  if (found == texture.extensions.end() || !found->second.Has("texCoord")) return texture.texCoord;
  return found->second.Get("texCoord").GetNumberAsInt();
}

// A material's colour and its texture, which an older extension keeps in a place of its own.
inline tinygltf::PbrMetallicRoughness PaintOf(const tinygltf::Material* material) {
  if (material == nullptr) return {};
  const auto found = material->extensions.find("KHR_materials_pbrSpecularGlossiness");
  if (found == material->extensions.end() || !found->second.IsObject()) {
    return material->pbrMetallicRoughness;
  }
  tinygltf::PbrMetallicRoughness paint;
  const tinygltf::Value& factor = found->second.Get("diffuseFactor");
  for (int i = 0; i < 4 && i < factor.ArrayLen(); ++i) {
    paint.baseColorFactor[i] = factor.Get(i).GetNumberAsDouble();
  }
  const tinygltf::Value& texture = found->second.Get("diffuseTexture");
  if (!texture.Has("index")) return paint;
  paint.baseColorTexture.index = texture.Get("index").GetNumberAsInt();
  paint.baseColorTexture.texCoord = texture.Get("texCoord").GetNumberAsInt();
  paint.baseColorTexture.extensions = texture.Get("extensions").Get<tinygltf::Value::Object>();
  return paint;
}

// The elements of an accessor, each as its first three numbers.
class Elements {
 public:
  Elements() = default;

  static absl::StatusOr<Elements> Of(const tinygltf::Model& gltf, int index) {
    const auto* accessor = ItemAt(gltf.accessors, index);
    if (accessor != nullptr && accessor->sparse.isSparse) {
      return absl::InvalidArgumentError("it has sparse accessors; export it without them");
    }
    const auto* view = accessor ? ItemAt(gltf.bufferViews, accessor->bufferView) : nullptr;
    const auto* buffer = view ? ItemAt(gltf.buffers, view->buffer) : nullptr;
    if (buffer == nullptr) return DamagedModel("an accessor has no data");
    const int size = tinygltf::GetComponentSizeInBytes(accessor->componentType);
    const int width = tinygltf::GetNumComponentsInType(accessor->type);
    const int stride = accessor->ByteStride(*view);
    // In floating point, which cannot wrap round.
    const double end = 1.0 * view->byteOffset + 1.0 * accessor->byteOffset +
                       (1.0 * accessor->count - 1) * stride + size * width;
    if (size <= 0 || size > 4 || width <= 0 || stride <= 0 || accessor->count == 0 ||
        end > static_cast<double>(buffer->data.size())) {
      return DamagedModel("an accessor reaches past its buffer");
    }
    Elements elements;
    elements.accessor_ = accessor;
    elements.start_ = buffer->data.data() + view->byteOffset + accessor->byteOffset;
    elements.stride_ = stride;
    elements.width_ = std::min(width, 3);
    return elements;
  }

  size_t size() const { return accessor_ == nullptr ? 0 : accessor_->count; }

  // The fourth number of each, as the first of these.
  Elements Fourth() const {
    if (size() == 0 || accessor_->type != TINYGLTF_TYPE_VEC4) return {};
    Elements rest = *this;
    rest.start_ += 3 * tinygltf::GetComponentSizeInBytes(accessor_->componentType);
    rest.width_ = 1;
    return rest;
  }

  Vec3 At(size_t i, Vec3 otherwise = {}) const {
    if (i >= size()) return otherwise;
    switch (accessor_->componentType) {
      case TINYGLTF_COMPONENT_TYPE_BYTE:
        return Read<int8_t>(i);
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return Read<uint8_t>(i);
      case TINYGLTF_COMPONENT_TYPE_SHORT:
        return Read<int16_t>(i);
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return Read<uint16_t>(i);
      case TINYGLTF_COMPONENT_TYPE_FLOAT:
        return Read<float>(i);
      default:
        return Read<uint32_t>(i);
    }
  }

 private:
  template <typename Number>
  Vec3 Read(size_t i) const {
    std::array<Number, 3> numbers{};
    std::memcpy(numbers.data(), start_ + i * stride_, width_ * sizeof(Number));
    const bool share = std::is_integral_v<Number> && accessor_->normalized;
    // The least signed integer stands for -1, as the one above it does.
    if constexpr (std::is_signed_v<Number>) {
      for (Number& n : numbers) {
        if (share && n == std::numeric_limits<Number>::lowest()) ++n;
      }
    }
    return Vec3{1.0 * numbers[0], 1.0 * numbers[1], 1.0 * numbers[2]} *
           (share ? 1.0 / std::numeric_limits<Number>::max() : 1);
  }

  const tinygltf::Accessor* accessor_ = nullptr;
  const unsigned char* start_ = nullptr;
  size_t stride_ = 0;
  size_t width_ = 0;
};

}  // namespace citygen
