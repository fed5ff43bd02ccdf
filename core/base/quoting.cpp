#include "core/base/quoting.h"

#include "core/base/text.h"

namespace bsps {

namespace {

/// One past the quoted name that starts at `start`; `start` itself if none does.
std::size_t end_of_quoted(std::string_view text, std::size_t start) {
    constexpr std::string_view joints = ":=,/() ";
    const auto is_joint = [&](std::size_t at) {
        return at >= text.size() || joints.find(text[at]) != std::string_view::npos;
    };
    if (start >= text.size() || text[start] != '"' || (start > 0 && !is_joint(start - 1))) return start;
    std::size_t quote = text.find('"', start + 1);
    while (quote != std::string_view::npos && text.substr(quote).starts_with("\"\"")) quote = text.find('"', quote + 2);
    return quote != std::string_view::npos && is_joint(quote + 1) ? quote + 1 : start;
}

}  // namespace

std::size_t find_unquoted(std::string_view text, char mark, std::size_t from) {
    for (std::size_t at = end_of_quoted(text, 0); at < text.size(); at = end_of_quoted(text, at + 1)) {
        if (at >= from && text[at] == mark) return at;
    }
    return text.size();
}

std::vector<std::string> split_unquoted(std::string_view text, char mark) {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t length = find_unquoted(text.substr(start), mark);
        parts.emplace_back(trim(text.substr(start, length)));
        start += length + 1;
    }
    return parts;
}

std::string unquoted(std::string_view part) {
    if (part.empty() || end_of_quoted(part, 0) != part.size()) return std::string(part);
    std::string name;
    for (std::size_t at = 1; at + 1 < part.size(); at += part[at] == '"' ? 2 : 1) name += part[at];
    return name;
}

std::string quoted_name(const std::string& name, std::string_view marks) {
    if (!name.empty() && trim(name) == name && name.find_first_of(std::string(marks) + '"') == std::string::npos)
        return name;
    std::string part = "\"";
    for (const char c : name) part.append(c == '"' ? 2 : 1, c);
    return part + '"';
}

}  // namespace bsps
