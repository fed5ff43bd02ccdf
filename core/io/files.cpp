#include "core/io/files.h"

#include <atomic>
#include <cerrno>
#include <charconv>

#include "core/base/error.h"
#include "core/base/system.h"
#include "core/base/text.h"

namespace bsps {
namespace {

namespace fs = std::filesystem;
constexpr std::string_view staging_prefix = ".bsps-writing-";

std::string last_error() {
    return std::generic_category().message(errno);
}

/// Removes what a killed process of this machine left in a folder.
void remove_abandoned(const fs::path& folder, const std::string& prefix) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        const std::string name = entry.path().filename().string();
        if (!name.starts_with(prefix)) continue;
        std::int32_t owner = 0;
        std::from_chars(name.data() + prefix.size(), name.data() + name.size(), owner);
        if (owner > 0 && !os::is_running(owner)) fs::remove_all(entry.path(), ignored);
    }
}

}  // namespace

std::string extension_of(const fs::path& path) {
    return lower(path.extension().string());
}

std::string local_file(const std::string& path) {
    if (path.starts_with("/vsi") || path.find("://") != std::string::npos) {
        refuse("{} is a URL or a virtual path, and this program never uses the network. Give a local file.", path);
    }
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    // A File Geodatabase is a folder, and a file dialog can only pick what is in it.
    const fs::path whole = fs::absolute(path, error).lexically_normal();
    if (fs::is_directory(status) && extension_of(whole) == ".gdb") return whole.string();
    if (fs::exists(status) && extension_of(whole.parent_path()) == ".gdb" &&
        (extension_of(whole).empty() || whole.stem().string().starts_with("a000")))
        return whole.parent_path().string();
    if (fs::is_directory(status)) refuse("{} is a folder. Choose a file in it.", path);
    if (!fs::exists(status)) refuse("There is no file {}.", path);
    if (!os::can_read(path)) refuse("Cannot read {}: {}.", path, last_error());
    if (!fs::is_regular_file(status)) refuse("{} is not an ordinary file. Save the data to a file first.", path);
    if (extension_of(path) == ".vrt")
        refuse(
            "{} is a VRT, which can point to a URL, and this program never uses the network. Convert it to GeoTIFF or "
            "GeoPackage.",
            path);
    return whole.string();
}

void check_output(const fs::path& path, bool overwrite, const std::vector<std::string>& inputs) {
    std::error_code ignored;
    if (path.string().starts_with("/vsi") || path.string().find("://") != std::string::npos)
        refuse("Cannot write {}: this program never uses the network.", path.string());
    for (const std::string& input : inputs) {
        if (fs::equivalent(path, input, ignored))
            refuse("{} is also an input. Choose another name for the output.", path.string());
    }
    if (!path.has_filename() || fs::is_directory(path, ignored))
        refuse("\"{}\" is a folder. Give a file name.", path.string());
    if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
        refuse("{} is not an ordinary file.", path.string());
    if (!overwrite && fs::exists(path, ignored))
        refuse("{} exists. Choose another name, or replace it (--overwrite).", path.string());
    const fs::path folder = fs::absolute(path).parent_path();
    if (!fs::is_directory(folder, ignored))
        refuse("Cannot write {}: there is no folder {}.", path.string(), folder.string());
    if (!os::can_write_in(folder)) refuse("Cannot write {}: its folder is read-only.", path.string());
}

StagedFile::StagedFile(const fs::path& target) {
    check_output(target, true);
    std::error_code error;
    target_ = fs::weakly_canonical(fs::absolute(target), error);  // a link is written through, not replaced
    if (error) target_ = fs::absolute(target);
    static std::atomic<int> counter = 0;
    const std::string prefix = fmt::format("{}{}-", staging_prefix, simplified(os::host_name()));
    remove_abandoned(target_.parent_path(), prefix);
    folder_ = target_.parent_path() / fmt::format("{}{}-{}", prefix, os::process_id(), counter++);
    fs::remove_all(folder_, error);
    if (!fs::create_directory(folder_, error)) refuse("{}: {}.", failure(), error.message());
}

StagedFile::~StagedFile() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

std::string StagedFile::failure() const {
    return say("Cannot write {}", target_.string());
}

void StagedFile::write(std::string_view contents, const std::string& extension) const {
    std::ofstream stream(extension.empty() ? fs::path(path()) : fs::path(path()).replace_extension(extension),
                         std::ios::binary);
    stream << contents;
    close(stream);
}

void StagedFile::close(std::ofstream& stream) const {
    stream.close();
    if (!stream) refuse("{}: {}.", failure(), last_error());
}

void StagedFile::commit() {
    std::vector<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
        if (!os::flush(entry.path())) refuse("{}: {}.", failure(), last_error());
        files.insert(entry.path() == path() ? files.end() : files.begin(), entry.path());  // the main file goes last
    }
    std::error_code error;
    // Statistics, indexes and journals of the old file would be applied to the new one.
    for (const char* suffix : {".aux.xml", ".ovr", ".OVR", ".ovr.aux.xml", ".msk", ".MSK", ".msk.ovr", ".msk.aux.xml",
                               ".aux", ".vat.dbf", ".vat.cpg", "-wal", "-shm", "-journal"})
        fs::remove(target_.string() + suffix, error);
    const std::string extension = extension_of(target_);
    const char* stale =
        extension == ".shp" ? ".prj .qpj .qix .sbn .sbx" : (among(extension, ".tif .tiff") ? ".tfw .tifw" : "");
    for (const std::string& sidecar : split(stale, ' ')) {
        if (!sidecar.empty()) fs::remove(fs::path(target_).replace_extension(sidecar), error);
    }
    for (const fs::path& file : files) {
        const fs::path destination = target_.parent_path() / file.filename();
        if (const fs::file_status old = fs::status(destination, error); fs::exists(old))
            fs::permissions(file, old.permissions(), error);
        os::replace(file, destination, error);
        if (error) refuse("{}: {}.", failure(), error.message());
    }
    os::flush(target_.parent_path());
}

}  // namespace bsps
