#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace bsps {

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

/// A file that is installed with the program: an example, the atlas or a page of the manual.
std::filesystem::path bundled_path(const std::string& name);

/// The absolute path of a file that can be read. Throws InputError for a URL, a VRT, a missing file, or a
/// folder that is no File Geodatabase.
std::string local_file(const std::string& path);

/// Throws InputError unless `path` can be written: its folder exists and is writable, it is none of `inputs`, and
/// nothing is there unless `overwrite`.
void check_output(const std::filesystem::path& path, bool overwrite, const std::vector<std::string>& inputs = {});

/// An output that appears whole or not at all. It is written in a hidden folder beside its target, with any sidecar
/// files, and renamed into place by `commit`. Without a commit the folder is removed.
class StagedFile {
public:
    /// Unless `overwrite`, the commit refuses to replace a file that has appeared in the meantime.
    explicit StagedFile(const std::filesystem::path& target, bool overwrite = true, bool byte_order_mark = false);
    ~StagedFile();
    StagedFile(const StagedFile&) = delete;
    StagedFile& operator=(const StagedFile&) = delete;

    /// Where to write.
    std::string path() const { return (folder_ / target_.filename()).string(); }
    std::string target() const { return target_.string(); }
    /// Whether a CSV is to start with the mark, without which Excel misreads accents.
    bool wants_byte_order_mark() const { return byte_order_mark_; }
    /// "Cannot write <target>", to begin a message.
    std::string failure() const;
    /// Writes the whole file, or a sidecar with another extension.
    void write(std::string_view contents, const std::string& extension = {}) const;
    /// Throws InputError unless all that was written to `stream` reached the file.
    void close(std::ofstream& stream) const;
    /// Throws InputError if it cannot, and the old file and its sidecars are then as they were.
    void commit();

private:
    std::filesystem::path target_;  ///< A link is written through, not replaced.
    std::filesystem::path folder_;
    bool overwrite_;
    bool byte_order_mark_;
};

}  // namespace bsps
