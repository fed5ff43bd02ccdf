#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace bsps {

/// Decodes xz or bzip2, which GDAL cannot look into, a piece at a time.
class Decompressor {
public:
    /// How many bytes tell the format.
    static constexpr std::size_t signature_bytes = 10;
    /// Null unless a file that starts so is in one of those formats.
    static std::unique_ptr<Decompressor> for_file(std::string_view start);

    Decompressor() = default;
    virtual ~Decompressor() = default;
    Decompressor(const Decompressor&) = delete;
    Decompressor& operator=(const Decompressor&) = delete;

    /// Takes bytes from the front of `input`, which is empty only at the end of the file. Returns how many it has put
    /// in `output`, or nothing if the input is damaged.
    virtual std::optional<std::size_t> decode(std::string_view& input, std::span<char> output) = 0;
    /// Whether the file may end here.
    virtual bool is_whole() const = 0;
};

}  // namespace bsps
