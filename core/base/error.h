#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "core/base/language.h"
#include "core/base/notice.h"

namespace bsps {

/// The input or the machine is at fault. The message names the cause and, where there is one, the remedy.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    explicit InputError(const char* english) : std::runtime_error(std::string(translated(english))) {}
};

/// The options contradict each other or are malformed, whatever the data are.
class UsageError : public InputError {
public:
    using InputError::InputError;
};

/// A job was asked to stop before it had anything worth keeping.
class Stopped : public std::exception {
public:
    const char* what() const noexcept override { return "Stopped."; }
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<const Args&...> format, const Args&... args) {
    const fmt::string_view english = format;
    throw InputError(say({english.data(), english.size()}, args...));
}

/// Of a file that the program wrote itself. Whoever opened the file adds its name.
[[noreturn]] inline void refuse_malformed() {
    refuse("its contents are malformed");
}

/// What to tell the user about any exception, running out of memory included.
std::string explain(const std::exception& error);

}  // namespace bsps
