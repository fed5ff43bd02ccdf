#include "core/base/system.h"

#ifdef _WIN32

#include <windows.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "core/base/text.h"

namespace bsps::os {
namespace {

/// From a name in lower case and without its punctuation. Zero if it has none.
UINT code_page(std::string_view name) {
    constexpr auto named = std::to_array<std::pair<std::string_view, UINT>>(
        {{"utf8", CP_UTF8}, {"ascii", 20127},  {"usascii", 20127}, {"latin1", 28591},  {"latin2", 28592},
         {"latin9", 28605}, {"shiftjis", 932}, {"sjis", 932},      {"eucjp", 20932},   {"euckr", 949},
         {"uhc", 949},      {"gbk", 936},      {"gb2312", 936},    {"gb18030", 54936}, {"big5", 950},
         {"koi8r", 20866},  {"koi8u", 21866},  {"tis620", 874},    {"iso885911", 874}, {"macintosh", 10000}});
    for (const auto& [known, page] : named) {
        if (name == known) return page;
    }
    constexpr auto numbered =
        std::to_array<std::pair<std::string_view, UINT>>({{"cp", 0}, {"windows", 0}, {"ibm", 0}, {"iso8859", 28590}});
    for (const auto& [prefix, base] : numbered) {
        if (!name.starts_with(prefix)) continue;
        UINT number = 0;
        const auto [end, fault] = std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
        if (number > 0 && end == name.data() + name.size() && IsValidCodePage(base + number) != FALSE)
            return base + number;
    }
    return 0;
}

void append_utf8(char32_t code, std::string& text) {
    const int trailing =
        static_cast<int>(code >= 0x80) + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
    constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(leads.at(trailing) | code >> (6 * trailing));
    for (int k = trailing; k-- > 0;) text += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

/// UTF-16 or UTF-32, by the `width` of a unit.
Decoded from_units(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto take = [&] {
        char32_t unit = 0;
        for (std::size_t k = 0; k < width; ++k)
            unit = unit << 8U | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
        bytes.remove_prefix(width);
        return unit;
    };
    Decoded result;
    while (bytes.size() >= width) {
        char32_t code = take();
        if (width == 2 && code >> 10U == 0x36 && bytes.size() >= width) {
            if (const char32_t low = take(); low >> 10U == 0x37)
                code = 0x10000 + ((code & 0x3FFU) << 10U | (low & 0x3FFU));
        }
        if (code >> 11U == 0x1B || code > 0x10FFFF) return {std::move(result.text), false};
        append_utf8(code, result.text);
    }
    result.complete = bytes.empty();
    return result;
}

/// Line by line, since Windows does not say where a fault lies. In none of its code pages is a line feed part of
/// another character.
Decoded from_code_page(std::string_view bytes, UINT page) {
    Decoded result;
    std::wstring wide;
    while (!bytes.empty() && result.complete) {
        const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
        bytes.remove_prefix(line.size());
        const auto size = static_cast<int>(line.size());
        wide.resize(line.size());
        wide.resize(MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, &line.front(), size, wide.data(), size));
        // Windows reads the bytes that a code page leaves undefined as control characters.
        const bool undefined =
            page < 28591 && std::ranges::any_of(wide, [](wchar_t c) { return c >= 0x80 && c < 0xA0; });
        result.complete = !wide.empty() && !undefined;
        if (result.complete)
            result.text += from_units({reinterpret_cast<const char*>(wide.data()), 2 * wide.size()}, 2, false).text;
    }
    return result;
}

}  // namespace

std::optional<Decoded> decode(std::string_view bytes, const std::string& encoding) {
    std::string name = lower(encoding);
    std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
    if (among(name, "utf16 utf16le utf16be utf32 utf32le utf32be")) {
        const std::size_t width = name.starts_with("utf16") ? 2 : 4;
        const bool marked_big = bytes.substr(0, width).ends_with("\xFE\xFF");
        return from_units(bytes, width, name.ends_with("be") || (marked_big && !name.ends_with("le")));
    }
    const UINT page = code_page(name);
    return page == 0 ? std::nullopt : std::optional(from_code_page(bytes, page));
}

}  // namespace bsps::os

#endif
