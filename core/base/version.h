#pragma once

#include <string>

namespace bsps {

/// Of the product, such as "3.0.0".
std::string product_version();

}  // namespace bsps
