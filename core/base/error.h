#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "core/base/language.h"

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

/// Something the user should know that does not stop the work. Scripts match on `code`.
struct Notice {
    std::string code;
    std::string message;
    bool operator==(const Notice&) const = default;
};
using Notices = std::vector<Notice>;

template <class... Args>
void notify(Notices& notices, std::string code, fmt::format_string<const Args&...> format, const Args&... args) {
    const fmt::string_view english = format;
    notices.push_back({std::move(code), say({english.data(), english.size()}, args...)});
}

/// What to tell the user about any exception, running out of memory included.
std::string explain(const std::exception& error);

}  // namespace bsps
