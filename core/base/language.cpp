#include "core/base/language.h"

#include <fmt/format.h>

#include <cstring>
#include <map>
#include <vector>

#include "core/base/checks.h"
#include "core/base/plural_rule.h"
#include "core/base/text.h"

namespace bsps {
namespace {

struct Catalogue {
    std::string code = "en";
    std::string plural_rule = "n != 1";
    std::map<std::string, std::vector<std::string>, std::less<>> forms;
};

Catalogue& catalogue() {
    static Catalogue current;
    return current;
}

/// An MO file has two tables, of the originals and of their translations, whose entries are a length and an offset.
/// Plural forms are parted by zero bytes, and an original with a context starts with that, so that it matches no plain
/// text.
class MoFile {
public:
    enum Table : std::uint8_t { originals = 12, translations = 16 };

    explicit MoFile(std::string_view bytes) : bytes_(bytes) { require(bytes.empty() || number_at(0) == 0x950412de); }
    std::size_t size() const { return bytes_.empty() ? 0 : number_at(8); }
    std::vector<std::string> forms(Table table, std::size_t entry) const {
        const std::size_t at = number_at(table) + 8 * entry;
        std::vector<std::string> result(1);
        for (const char c : bytes_.substr(number_at(at + 4), number_at(at))) {
            if (c == '\0')
                result.emplace_back();
            else
                result.back() += c;
        }
        return result;
    }

private:
    std::uint32_t number_at(std::size_t offset) const {
        std::uint32_t number = 0;
        require(offset + sizeof number <= bytes_.size());
        std::memcpy(&number, &bytes_[offset], sizeof number);
        return number;
    }

    std::string_view bytes_;
};

}  // namespace

void use_catalogue(std::string_view compiled) {
    const MoFile file(compiled);
    Catalogue result;
    for (std::size_t entry = 0; entry < file.size(); ++entry) {
        const std::vector<std::string> original = file.forms(MoFile::originals, entry);
        const std::vector<std::string> forms = file.forms(MoFile::translations, entry);
        if (!original.front().empty()) {
            result.forms[original.front()] = forms;
            continue;
        }
        for (const std::string& field : split(forms.front(), '\n')) {
            if (field.starts_with("Language:")) result.code = trim(field.substr(field.find(':') + 1));
            if (const std::size_t rule = field.find("plural="); rule != std::string::npos)
                result.plural_rule = field.substr(field.find('=', rule) + 1);
        }
    }
    catalogue() = std::move(result);
}

const std::string& language_code() {
    return catalogue().code;
}

std::string_view translated(std::string_view english) {
    return translated(english, english, 1);
}

std::string_view translated(std::string_view one, std::string_view several, std::size_t count) {
    const auto found = catalogue().forms.find(one);
    if (found == catalogue().forms.end()) return count == 1 ? one : several;
    const std::vector<std::string>& forms = found->second;
    return forms.size() == 1 ? forms.front() : forms.at(plural_form(catalogue().plural_rule, count));
}

std::string format_translated(std::string_view english, std::string_view own, fmt::format_args values) {
    try {
        return fmt::vformat(own, values);
    } catch (const fmt::format_error&) {
        return fmt::vformat(english, values);
    }
}

}  // namespace bsps
