#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/base/job.h"

/// Zip, gzip, xz and bzip2 files. A source is a file's path, or GDAL's path to a file in a zip or a gzip. `shown` names
/// the outer file in messages, and all here throw InputError if that is cut short, damaged or unpacks past the limits.
namespace bsps {

/// The files in a zip, in order, without the Mac's side files.
std::vector<std::string> zip_members(const std::string& path, const std::string& shown);
inline std::string source_in_zip(const std::string& path, const std::string& member) {
    // Braces let an archive have any extension, and GDAL pairs them up.
    const bool braced = path.find_first_of("{}") == std::string::npos && !path.ends_with(".zip");
    return braced ? "/vsizip/{" + path + "}/" + member : "/vsizip/" + path + "/" + member;
}
inline std::string source_in_gzip(const std::string& path) {
    return "/vsigzip/" + path;
}
/// Whether the name ends in .gz, .xz or .bz2.
bool has_packed_ending(const std::string& source);
/// With its dot, in lower case, and without any such ending after it.
std::string inner_extension(const std::string& source);

/// A source's bytes, a piece at a time. Those of an xz or bzip2 file come unpacked.
class ByteStream {
public:
    ByteStream(const std::string& source, std::string shown);
    ~ByteStream();
    ByteStream(const ByteStream&) = delete;
    ByteStream& operator=(const ByteStream&) = delete;

    /// Empty at the end. A piece lasts until the next call.
    std::string_view next();

private:
    std::string_view next_stored();

    struct State;
    std::unique_ptr<State> state_;
};

/// All of a text table. Packed text is checked against the limits before any memory is taken for it.
std::string read_text(const std::string& source, const std::string& shown, const Job& job);

/// A private folder that is removed with this.
class TemporaryFolder {
public:
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    const std::filesystem::path& path() const { return path_; }
    /// Copies a source here under its own name, without any packed ending, and returns the copy's path.
    std::string unpack(const std::string& source, const std::string& shown, const Job& job = {}) const;

private:
    std::filesystem::path path_;
};

}  // namespace bsps
