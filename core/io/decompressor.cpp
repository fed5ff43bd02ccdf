#include "core/io/decompressor.h"

#include <bzlib.h>
#include <lzma.h>

#include <new>

namespace bsps {
namespace {

class XzDecompressor : public Decompressor {
public:
    XzDecompressor() {
        constexpr std::uint64_t most_memory = 1U << 30U;  // xz -9 needs 65 MB
        if (lzma_stream_decoder(&stream_, most_memory, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
    }
    ~XzDecompressor() override { lzma_end(&stream_); }
    XzDecompressor(const XzDecompressor&) = delete;
    XzDecompressor& operator=(const XzDecompressor&) = delete;

    std::optional<std::size_t> decode(std::string_view& input, std::span<char> output) override {
        stream_.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
        stream_.avail_in = input.size();
        stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
        stream_.avail_out = output.size();
        const lzma_ret status = lzma_code(&stream_, input.empty() ? LZMA_FINISH : LZMA_RUN);
        is_whole_ = status == LZMA_STREAM_END;
        if (status != LZMA_OK && !is_whole_) return std::nullopt;
        input.remove_prefix(input.size() - stream_.avail_in);
        return output.size() - stream_.avail_out;
    }
    bool is_whole() const override { return is_whole_; }

private:
    lzma_stream stream_{};
    bool is_whole_ = false;
};

class Bzip2Decompressor : public Decompressor {
public:
    Bzip2Decompressor() { begin_stream(); }
    ~Bzip2Decompressor() override { BZ2_bzDecompressEnd(&stream_); }
    Bzip2Decompressor(const Bzip2Decompressor&) = delete;
    Bzip2Decompressor& operator=(const Bzip2Decompressor&) = delete;

    std::optional<std::size_t> decode(std::string_view& input, std::span<char> output) override {
        if (is_whole_ && input.empty()) return 0;
        if (is_whole_) {
            // pbzip2 writes a stream for each block.
            BZ2_bzDecompressEnd(&stream_);
            begin_stream();
        }
        stream_.next_in = const_cast<char*>(input.data());  // NOLINT(*-const-cast): bzip2 only reads it.
        stream_.avail_in = input.size();
        stream_.next_out = output.data();
        stream_.avail_out = output.size();
        const int status = BZ2_bzDecompress(&stream_);
        is_whole_ = status == BZ_STREAM_END;
        if (status != BZ_OK && !is_whole_) return std::nullopt;
        input.remove_prefix(input.size() - stream_.avail_in);
        return output.size() - stream_.avail_out;
    }
    bool is_whole() const override { return is_whole_; }

private:
    void begin_stream() {
        stream_ = {};
        if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
    }

    bz_stream stream_{};
    bool is_whole_ = false;
};

}  // namespace

std::unique_ptr<Decompressor> Decompressor::for_file(std::string_view start) {
    if (start.starts_with("\3757zXZ")) return std::make_unique<XzDecompressor>();
    // A digit for the size of the blocks, and then the mark of a block, lest a text that starts with BZh be taken.
    if (start.starts_with("BZh") && start.find("1AY&SY") == 4) return std::make_unique<Bzip2Decompressor>();
    return nullptr;
}

}  // namespace bsps
