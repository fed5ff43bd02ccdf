#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace bsps::ui {

/// Rows, ascending. Never null.
using Selection = std::shared_ptr<const std::vector<std::size_t>>;

}  // namespace bsps::ui
