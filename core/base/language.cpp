#include "core/base/language.h"

#include <fmt/format.h>

#include <map>
#include <vector>

#include "core/base/text.h"

namespace bsps {
namespace {

struct Catalogue {
    std::string code = "en";
    std::map<std::string, std::vector<std::string>, std::less<>> forms;
};

Catalogue& catalogue() {
    static Catalogue current;
    return current;
}

/// What stands between a line's outer quotes.
std::string quoted_part(std::string_view line) {
    std::string text;
    for (std::size_t at = line.find('"') + 1; at > 0 && at < line.rfind('"'); ++at) {
        const bool escaped = line[at] == '\\';
        at += escaped ? 1 : 0;
        text += escaped && line[at] == 'n' ? '\n' : line[at];
    }
    return text;
}

}  // namespace

void use_catalogue(std::string_view po_text) {
    Catalogue result;
    std::string key;
    std::string plural_key;
    std::string* open = &key;
    for (const std::string& line : split(po_text, '\n')) {
        if (line.empty() || line.starts_with('#')) continue;
        if (line.starts_with("msgid")) (open = line.starts_with("msgid_plural") ? &plural_key : &key)->clear();
        if (line.starts_with("msgstr")) open = &result.forms[key].emplace_back();
        *open += quoted_part(line);
    }
    for (const std::string& header : result.forms[""]) {
        for (const std::string& field : split(header, '\n')) {
            if (field.starts_with("Language:")) result.code = trim(field.substr(field.find(':') + 1));
        }
    }
    std::erase_if(result.forms, [](const auto& entry) { return entry.first.empty() || entry.second.front().empty(); });
    catalogue() = std::move(result);
}

const std::string& language_code() {
    return catalogue().code;
}

std::string_view translated(std::string_view english) {
    return translated(english, english, 1);
}

/// Serves languages with one form, and those with one for 1 and another for all else.
std::string_view translated(std::string_view one, std::string_view several, std::size_t count) {
    const auto found = catalogue().forms.find(one);
    if (found == catalogue().forms.end()) return count == 1 ? one : several;
    return count == 1 ? found->second.front() : found->second.back();
}

std::string format_translated(std::string_view english, std::string_view own, fmt::format_args values) {
    try {
        return fmt::vformat(own, values);
    } catch (const fmt::format_error&) {
        return fmt::vformat(english, values);
    }
}

}  // namespace bsps
