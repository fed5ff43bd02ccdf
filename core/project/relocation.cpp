#include "core/project/relocation.h"

#include <algorithm>
#include <ranges>

#include "core/base/system.h"

namespace bsps {
namespace {

/// A path of Linux or of Windows in one form, which starts with a slash if it is absolute.
std::filesystem::path in_common_form(std::string path) {
    const bool drive = path.size() > 2 && path[1] == ':' && (path[2] == '\\' || path[2] == '/');
    if (drive || path.starts_with("\\\\")) std::ranges::replace(path, '\\', '/');
    return drive ? "/drive " + path.erase(1, 1) : path;
}

}  // namespace

bool is_absolute_anywhere(const std::string& path) {
    return in_common_form(path).has_root_directory();
}

std::string relocated(const std::string& saved, const std::string& before, const std::filesystem::path& now) {
    std::error_code ignored;
    const std::filesystem::path source = in_common_form(saved);
    if (!source.has_root_directory() || before == now) return saved;
    const bool stays = std::filesystem::exists(saved, ignored);
    if (!before.empty()) {
        const std::filesystem::path relative = source.lexically_relative(in_common_form(before));
        const std::filesystem::path moved = os::absolute(now / relative);
        // A copy of the folder uses its own files.
        const bool inside = !relative.empty() && *relative.begin() != "..";
        return (inside || !stays) && std::filesystem::exists(moved, ignored) ? moved.string() : saved;
    }
    // The longest end of the old path that leads to a file.
    for (auto part = std::next(source.begin()); !stays && part != source.end(); ++part) {
        std::filesystem::path moved = now;
        for (const std::filesystem::path& name : std::ranges::subrange(part, source.end())) moved /= name;
        if (std::filesystem::exists(moved, ignored)) return moved.string();
    }
    return saved;
}

}  // namespace bsps
