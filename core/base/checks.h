#pragma once

#include <source_location>

/// Checks that stay on in every build. Each names the place in the source where it failed.
namespace bsps {

[[noreturn]] void fail_invariant(const std::source_location& where);
[[noreturn]] void fail_factorisation(const char* of_what, const std::source_location& where);

/// Throws std::logic_error unless something holds that the program itself should have ensured.
inline void require(bool invariant, const std::source_location& where = std::source_location::current()) {
    if (!invariant) fail_invariant(where);
}

/// Throws InputError unless one of Eigen's decompositions succeeded. `of_what` names the matrix for the user.
template <class Decomposition>
const Decomposition& checked(const Decomposition& decomposition, const char* of_what,
                             const std::source_location& where = std::source_location::current()) {
    bool sound = decomposition.info() == decltype(decomposition.info()){};  // Eigen::Success
    // A Cholesky factor of values that are not finite reports success.
    if constexpr (requires { decomposition.matrixLLT(); })
        sound = sound && decomposition.matrixLLT().diagonal().allFinite();
    if (!sound) fail_factorisation(of_what, where);
    return decomposition;  // NOLINT(bugprone-return-const-ref-from-parameter): for use within one expression
}

}  // namespace bsps
