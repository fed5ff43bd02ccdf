#include "core/io/packed.h"

#include <cpl_string.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/io/decompressor.h"
#include "core/io/files.h"
#include "core/io/gdal.h"

namespace bsps {
namespace {

constexpr std::size_t piece_bytes = 1U << 18U;
constexpr std::string_view gzip_prefix = "/vsigzip/";

[[noreturn]] void refuse_damaged(const std::string& shown) {
    refuse("{} is damaged or was cut short. Download or copy it again.", shown);
}

void check_size(std::size_t bytes, const std::string& shown) {
    if (bytes >= limits::file_bytes) refuse("{} holds more than the limit of 4 GB.", shown);
}

std::size_t size_of(const std::string& source) {
    VSIStatBufL status{};
    return VSIStatL(source.c_str(), &status) == 0 ? status.st_size : 0;
}

/// Goes through a text without keeping it, and returns its length. Neither the separator nor the quoting is known yet,
/// so it refuses only what is past a limit by any reading.
std::size_t survey_text(const std::string& source, const std::string& shown, const Job& job) {
    constexpr std::size_t longest_line = 16 * limits::cell_bytes;
    std::size_t bytes = 0;
    std::size_t line = 0;
    std::array<std::size_t, 2> breaks{};
    std::size_t separators = 0;
    ByteStream stream(source, shown);
    for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) {
        job.check();
        bytes += piece.size();
        breaks[0] += std::ranges::count(piece, '\n');
        breaks[1] += std::ranges::count(piece, '\r');
        separators +=
            std::ranges::count_if(piece, [](char c) { return c == ',' || c == ';' || c == '\t' || c == '|'; });
        line = piece.find('\n') == std::string_view::npos && piece.find('\r') == std::string_view::npos
                   ? line + piece.size()
                   : 0;
        if (line > longest_line)
            refuse("{} has a line longer than the limit of {}.", shown, counted(longest_line, "{} byte", "{} bytes"));
        if (std::ranges::max(breaks) > limits::rows + 1000)
            refuse("{} has more than the limit of {}.", shown, counted(limits::rows, "{} row", "{} rows"));
        if (separators > 2 * limits::table_cells)
            refuse("{} has more than the limit of {}.", shown, counted(limits::table_cells, "{} cell", "{} cells"));
    }
    return bytes;
}

}  // namespace

std::vector<std::string> zip_members(const std::string& path, const std::string& shown) {
    const gdal::Errors ignored;
    std::string root = source_in_zip(path, "");
    root.pop_back();
    const CPLStringList entries(VSIReadDirRecursive(root.c_str()));
    if (entries.empty()) refuse_damaged(shown);
    std::vector<std::string> members;
    std::size_t total = 0;
    for (int i = 0; i < entries.size(); ++i) {
        const std::filesystem::path name = entries[i];
        if (!name.has_filename() || name.string().starts_with("__MACOSX") || name.filename().string().starts_with('.'))
            continue;
        members.emplace_back(entries[i]);
        total += std::min(size_of(source_in_zip(path, members.back())), limits::file_bytes);
        check_size(total, shown);
    }
    std::ranges::sort(members);
    return members;
}

bool has_packed_ending(const std::string& source) {
    return among(extension_of(source), ".gz .xz .bz2");
}

std::string inner_extension(const std::string& source) {
    return extension_of(has_packed_ending(source) ? source.substr(0, source.rfind('.')) : source);
}

struct ByteStream::State {
    std::string shown;
    std::string piece = std::string(piece_bytes, '\0');
    gdal::File file{nullptr, VSIFCloseL};
    /// GDAL takes the end of a gzip file that was cut short for the end of its contents. zlib does not.
    std::unique_ptr<gzFile_s, int (*)(gzFile)> gzip{nullptr, gzclose};
    std::size_t size = 0;
    std::size_t done = 0;
    std::unique_ptr<Decompressor> decompressor;
    std::string_view undecoded;  ///< What is left of `piece`.
    std::string decoded;
    std::size_t decoded_total = 0;
};

ByteStream::ByteStream(const std::string& source, std::string shown) : state_(new State{std::move(shown)}) {
    const gdal::Errors errors;
    if (source.starts_with(gzip_prefix)) {
        state_->gzip.reset(gzopen(source.substr(gzip_prefix.size()).c_str(), "rb"));
    } else {
        state_->file = gdal::open_file(source);
        state_->size = size_of(source);
        check_size(state_->size, state_->shown);
    }
    if (!state_->gzip && !state_->file) errors.check(say("Cannot read {}", state_->shown), false);
    state_->undecoded = next_stored();
    if (state_->file) state_->decompressor = Decompressor::for_file(state_->undecoded);
}

ByteStream::~ByteStream() = default;

std::string_view ByteStream::next() {
    State& s = *state_;
    if (!s.decompressor) return s.undecoded.empty() ? next_stored() : std::exchange(s.undecoded, {});
    s.decoded.resize(piece_bytes);
    while (true) {
        if (s.undecoded.empty()) s.undecoded = next_stored();
        const bool is_at_end = s.undecoded.empty();
        const std::optional<std::size_t> count = s.decompressor->decode(s.undecoded, s.decoded);
        if (!count || (*count == 0 && is_at_end && !s.decompressor->is_whole())) refuse_damaged(s.shown);
        check_size(s.decoded_total += *count, s.shown);
        if (*count > 0 || is_at_end) return std::string_view(s.decoded).substr(0, *count);
    }
}

std::string_view ByteStream::next_stored() {
    State& s = *state_;
    std::size_t count = 0;
    if (s.gzip) {
        count = std::max(gzread(s.gzip.get(), s.piece.data(), piece_bytes), 0);
        int status = Z_OK;
        gzerror(s.gzip.get(), &status);
        if (status != Z_OK) refuse_damaged(s.shown);
    } else if (s.done < s.size) {
        const gdal::Errors errors;
        // Asking for more than is left makes GDAL reach the end of a zip's member, where it tests the checksum.
        count = VSIFReadL(s.piece.data(), 1, piece_bytes, s.file.get());
        if (count != std::min(piece_bytes, s.size - s.done)) refuse_damaged(s.shown);
        errors.check(say("{} is damaged", s.shown));
    }
    check_size(s.done += count, s.shown);
    return std::string_view(s.piece).substr(0, count);
}

std::string read_text(const std::string& source, const std::string& shown, const Job& job) {
    ByteStream stream(source, shown);
    std::string bytes;
    bytes.reserve(source.starts_with("/vsi") ? survey_text(source, shown, job) : size_of(source));
    for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) bytes += piece;
    return bytes;
}

TemporaryFolder::TemporaryFolder() {
    std::error_code ignored;
    const std::filesystem::path stem = os::absolute(std::filesystem::temp_directory_path(ignored) / "bsps-");
    path_ = os::make_private_folder(stem);
    if (path_.empty()) refuse("Cannot make the temporary folder {}.", stem.string() + "XXXXXX");
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::unpack(const std::string& source, const std::string& shown, const Job& job) const {
    const std::filesystem::path name(source);
    const std::string copy = (path_ / (has_packed_ending(source) ? name.stem() : name.filename())).string();
    std::ofstream out(copy, std::ios::binary);
    ByteStream stream(source, shown);
    for (std::string_view piece = stream.next(); !piece.empty() && out; piece = stream.next()) {
        job.check();
        out << piece;
    }
    out.close();
    if (!out) refuse("Cannot unpack {}: there is no room in {}.", shown, path_.string());
    return copy;
}

}  // namespace bsps
