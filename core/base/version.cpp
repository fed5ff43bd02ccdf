#include "core/base/version.h"

namespace bsps {

std::string product_version() {
    return BSPS_VERSION;
}

}  // namespace bsps
