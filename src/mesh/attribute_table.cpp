// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/attribute_table.h"

#include "support/few.h"
#include "whittle/error.h"

namespace whittle::internal {

Vec2 range_of(const Attribute& attribute, std::size_t column) {
  Vec2 range{infinity, -infinity};
  for (std::size_t i = column; i < attribute.values.size(); i += attribute.width)
    range = {std::min(range[0], attribute.values[i]), std::max(range[1], attribute.values[i])};
  return range;
}

Attribute header_of(const Attribute& attribute) {
  return {attribute.name, attribute.kind, attribute.width, {}, attribute.weight, attribute.type};
}

std::vector<Attribute> select_rows(const std::vector<Attribute>& attributes,
                                   const std::vector<Index>& rows) {
  std::vector<Attribute> result;
  for (const Attribute& attribute : attributes) {
    std::vector<double>& values = result.emplace_back(header_of(attribute)).values;
    values.resize(rows.size() * attribute.width);
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::copy_n(row_of(attribute, rows[i]), attribute.width, &values[i * attribute.width]);
  }
  return result;
}

void append_row(std::vector<Attribute>& attributes, const double* row) {
  for (Attribute& attribute : attributes) {
    attribute.values.insert(attribute.values.end(), row, row + attribute.width);
    row += attribute.width;
  }
}

const Attribute* find_attribute(const std::vector<Attribute>& attributes, Attribute_kind kind) {
  for (const Attribute& attribute : attributes) {
    if (attribute.kind == kind) return &attribute;
  }
  return nullptr;
}

std::string texcoord_name(std::size_t set) {
  return set == 0 ? "texcoord" : "texcoord_" + std::to_string(set);
}

const Attribute* find_texcoords(const std::vector<Attribute>& attributes, std::size_t set) {
  for (const Attribute& attribute : attributes) {
    if (attribute.kind == Attribute_kind::texcoord && attribute.name == texcoord_name(set))
      return &attribute;
  }
  return nullptr;
}

Attribute_table::Attribute_table(const std::vector<Attribute>& attributes,
                                 const std::vector<Index>& rows) {
  std::vector<std::size_t> joint_columns;
  std::vector<std::size_t> weight_columns;
  for (const Attribute& attribute : attributes) {
    headers_.push_back(header_of(attribute));
    slots_.push_back({attribute.kind, width_, attribute.width});
    if (attribute.kind == Attribute_kind::scalar || attribute.kind == Attribute_kind::texcoord) {
      for (std::size_t j = 0; j < attribute.width; ++j)
        slots_.back().ranges.push_back(range_of(attribute, j));
    }
    for (std::size_t j = 0; j < attribute.width; ++j, ++width_) {
      if (attribute.kind == Attribute_kind::joints) joint_columns.push_back(width_);
      if (attribute.kind == Attribute_kind::joint_weights) weight_columns.push_back(width_);
    }
  }
  if (joint_columns.size() == weight_columns.size()) {
    for (std::size_t i = 0; i < joint_columns.size(); ++i)
      influences_.push_back({joint_columns[i], weight_columns[i]});
  }
  stride_ = (width_ + quad - 1) / quad * quad;
  if (stride_ == 0) return;
  values_.resize(rows.size() * stride_);
  parallel_for(rows.size(), 8192, [&](std::size_t i) {
    double* to = row(static_cast<Index>(i));
    for (std::size_t j = stride_ - quad; j < stride_; ++j) to[j] = 0;
    for (const Attribute& attribute : attributes) {
      const double* from = row_of(attribute, rows[i]);
      for (std::size_t j = 0; j < attribute.width; ++j) *to++ = from[j];
    }
  });
}

std::vector<Attribute> Attribute_table::to_attributes() const {
  std::vector<Attribute> result = headers_;
  for (std::size_t a = 0; a < result.size(); ++a) {
    const Slot& slot = slots_[a];
    result[a].values.resize(rows() * slot.width);
    for (Index i = 0; i < rows(); ++i)
      std::copy_n(row(i) + slot.offset, slot.width, &result[a].values[i * slot.width]);
  }
  return result;
}

void Attribute_table::constrain(const Slot& slot, double* values) {
  for (std::size_t j = 0; j < slot.ranges.size(); ++j)
    values[j] = std::min(std::max(values[j], slot.ranges[j][0]), slot.ranges[j][1]);
  if (slot.kind == Attribute_kind::color) {
    for (std::size_t j = 0; j < slot.width; ++j) values[j] = std::clamp(values[j], 0.0, 1.0);
  } else if (slot.kind == Attribute_kind::normal || slot.kind == Attribute_kind::tangent) {
    const Vec3 unit = normalized({values[0], values[1], values[2]});
    std::copy(unit.begin(), unit.end(), values);
    if (slot.width > 3) values[3] = values[3] < 0 ? -1 : 1;
  }
}

void Attribute_table::interpolate(const Triangle& corners, const Vec3& barycentric,
                                  double* result) const {
  const auto nearest = static_cast<std::size_t>(
      std::max_element(barycentric.begin(), barycentric.end()) - barycentric.begin());
  const double* base = row(corners[nearest]);
  std::copy_n(base, width_, result);
  if (barycentric[nearest] == 1) return;
  for (const Slot& slot : slots_) {
    if (!is_continuous(slot.kind)) continue;
    for (std::size_t k = 0; k < 3; ++k) {
      const double* other = row(corners[k]);
      for (std::size_t j = slot.offset; j < slot.offset + slot.width; ++j)
        result[j] += barycentric[k] * (other[j] - base[j]);
    }
    constrain(slot, result + slot.offset);
  }
  if (!influences_.empty()) interpolate_skin(corners, barycentric, result);
}

void Attribute_table::interpolate_skin(const Triangle& corners, const Vec3& barycentric,
                                       double* result) const {
  struct Influence {
    double joint;
    double weight;
  };
  Few<Influence> blend;
  for (std::size_t k = 0; k < 3; ++k) {
    for (const auto& columns : influences_) {
      const Influence next{row(corners[k])[columns[0]],
                           barycentric[k] * row(corners[k])[columns[1]]};
      if (!(next.weight > 1e-6)) continue;
      const auto same = std::find_if(blend.begin(), blend.end(),
                                     [&](const Influence& i) { return i.joint == next.joint; });
      if (same == blend.end()) {
        blend.push_back(next);
      } else {
        same->weight += next.weight;
      }
    }
  }
  if (blend.empty()) return;
  // A stable sort that allocates nothing.
  const auto is_heavier = [](const Influence& a, const Influence& b) {
    return a.weight > b.weight;
  };
  for (auto next = blend.begin(); next != blend.end(); ++next)
    std::rotate(std::upper_bound(blend.begin(), next, *next, is_heavier), next, next + 1);
  blend.resize(influences_.size(), {0, 0});
  double total = 0;
  for (const Influence& influence : blend) total += influence.weight;
  for (std::size_t i = 0; i < blend.size(); ++i) {
    result[influences_[i][0]] = blend[i].joint;
    result[influences_[i][1]] = blend[i].weight / total;
  }
}

const Attribute& named_scalar(const std::vector<Attribute>& attributes, std::string_view name) {
  for (const Attribute& attribute : attributes) {
    if (attribute.name == name && attribute.width == 1) return attribute;
  }
  throw Option_error("no vertex attribute of one number is named '" + std::string(name) + "'");
}

}  // namespace whittle::internal
