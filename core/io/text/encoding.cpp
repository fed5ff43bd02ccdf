#include "core/io/text/encoding.h"

#include <uchardet.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/base/error.h"
#include "core/base/system.h"

namespace bsps {
namespace {

using namespace std::string_view_literals;

bool is_high(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

os::Decoded convert(std::string_view bytes, const std::string& encoding) {
    std::optional<os::Decoded> result = os::decode(bytes, encoding);
    if (!result) refuse("\"{}\" is not a known encoding. Try UTF-8, UTF-16, WINDOWS-1252 or CP932.", encoding);
    return std::move(*result);
}

/// The lines that are not plain ASCII, since a table's numbers would drown them in any statistic.
std::string foreign_lines(std::string_view bytes) {
    std::string sample;
    for (std::size_t start = 0; sample.size() < 1'000'000;) {
        const std::size_t high = std::find_if(bytes.begin() + start, bytes.end(), is_high) - bytes.begin();
        if (high == bytes.size()) break;
        const std::size_t begin = std::max(start, bytes.find_last_of("\r\n", high) + 1);
        start = std::min(bytes.find_first_of("\r\n", high), bytes.size());
        sample.append(bytes.substr(begin, start - begin)).append("\n");
    }
    return sample;
}

std::string statistical_guess(const std::string& sample) {
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
    uchardet_data_end(detector.get());
    return uchardet_get_charset(detector.get());
}

}  // namespace

std::string detect_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    std::array<std::size_t, 2> zeros{};
    const std::size_t head = std::min<std::size_t>(bytes.size(), 2000);
    for (std::size_t i = 0; i < head; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    if (zeros[1] > head / 4 && zeros[0] < head / 20) return "UTF-16LE";
    if (zeros[0] > head / 4 && zeros[1] < head / 20) return "UTF-16BE";
    const std::string sample = foreign_lines(bytes);
    if (bytes.starts_with("\xEF\xBB\xBF") || convert(sample, "UTF-8").complete) return "UTF-8";

    // Accented Latin letters stand alone among ASCII ones. Other scripts come in runs.
    std::size_t high = 0;
    std::size_t in_runs = 0;
    std::size_t japanese_leads = 0;
    for (std::size_t i = 0; i + 1 < sample.size(); ++i) {
        if (!is_high(sample[i])) continue;
        ++high;
        in_runs += is_high(sample[i + 1]) ? 1 : 0;
        japanese_leads += static_cast<unsigned char>(sample[i]) < 0xA0 ? 1 : 0;
    }
    const bool runs = 3 * in_runs > high;
    const std::string guess = statistical_guess(sample);
    if ((guess == "SHIFT_JIS" || (runs && 3 * japanese_leads > high)) && convert(sample, "CP932").complete)
        return "CP932";
    if (!runs && convert(sample, "WINDOWS-1252").complete) return "WINDOWS-1252";
    return guess.empty() || guess == "UTF-8" || guess.starts_with("X-") || guess.starts_with("MAC-") ? "WINDOWS-1252"
                                                                                                     : guess;
}

std::string to_utf8(std::string bytes, const std::string& encoding, std::string_view file) {
    if (encoding != "UTF-8" || std::ranges::any_of(bytes, is_high)) {
        os::Decoded result = convert(bytes, encoding);
        if (!result.complete) {
            refuse("{}, line {}: the text is not valid {}. Name the file's encoding (--encoding).", file,
                   std::ranges::count(result.text, '\n') + 1, encoding);
        }
        bytes = std::move(result.text);
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    return bytes;
}

}  // namespace bsps
