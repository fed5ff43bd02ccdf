#pragma once

#include <clocale>

#include "core/base/system.h"

namespace bsps {

/// Puts this thread in the C locale while it lives. GDAL and PROJ compare keywords by the locale's idea of case, and in
/// Turkish the capital of i is not I.
class PlainLocale {
public:
    PlainLocale() : before_(os::enter_plain_locale()) {}
    ~PlainLocale() { os::restore_locale(before_); }
    PlainLocale(const PlainLocale&) = delete;
    PlainLocale& operator=(const PlainLocale&) = delete;

private:
    void* before_;
};

/// The same for a whole program, after Qt has given the C library the user's locale. Qt keeps its own.
inline void use_plain_c_locale() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): called at the start, before any work.
    if (std::setlocale(LC_ALL, "C.UTF-8") == nullptr) std::setlocale(LC_ALL, "C");
}

}  // namespace bsps
