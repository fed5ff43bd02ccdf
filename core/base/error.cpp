#include "core/base/error.h"

#include <new>

namespace bsps {

std::string explain(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
        return say("The computer ran out of memory. Close other programs, or use fewer rows, candidates or cells.");
    }
    return error.what();
}

}  // namespace bsps
