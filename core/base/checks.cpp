#include "core/base/checks.h"

#include <string_view>

#include "core/base/error.h"

namespace bsps {
namespace {

std::string place_in_source(const std::source_location& where) {
    const std::string_view path = where.file_name();
    return fmt::format("{}:{}", path.substr(path.find_last_of("/\\") + 1), where.line());
}

}  // namespace

void fail_invariant(const std::source_location& where) {
    throw std::logic_error(
        say("The program found a fault of its own ({}). Please report it, with the output of --verbose.",
            place_in_source(where)));
}

void fail_factorisation(const char* of_what, const std::source_location& where) {
    refuse(
        "The calculation broke down at {} ({}). Look for extreme values, for columns that repeat each other, and for "
        "places that all but coincide.",
        of_what, place_in_source(where));
}

}  // namespace bsps
