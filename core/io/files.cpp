#include "core/io/files.h"

#include <cerrno>

#include "core/base/error.h"
#include "core/base/system.h"
#include "core/base/text.h"

namespace bsps {

namespace fs = std::filesystem;

std::string extension_of(const fs::path& path) {
    return lower(path.extension().string());
}

fs::path bundled_path(const std::string& name) {
    return os::program_path().parent_path().parent_path() / "share" / "bsps-studio" / name;
}

std::string local_file(const std::string& path) {
    if (path.starts_with("/vsi") || path.find("://") != std::string::npos) {
        refuse("{} is a URL or a virtual path, and this program never uses the network. Give a local file.", path);
    }
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    // A File Geodatabase is a folder, and a file dialog can only pick what is in it.
    const fs::path whole = os::absolute(path);
    if (fs::is_directory(status) && extension_of(whole) == ".gdb") return whole.string();
    if (fs::exists(status) && extension_of(whole.parent_path()) == ".gdb" &&
        (extension_of(whole).empty() || whole.stem().string().starts_with("a000")))
        return whole.parent_path().string();
    if (fs::is_directory(status)) refuse("{} is a folder. Choose a file in it.", path);
    if (!fs::exists(status)) refuse("There is no file {}.", path);
    if (!os::can_read(path)) refuse("Cannot read {}: {}.", path, std::generic_category().message(errno));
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
    const fs::path folder = os::resolved(path).parent_path();
    if (!fs::is_directory(folder, ignored))
        refuse("Cannot write {}: there is no folder {}.", path.string(), folder.string());
    if (!os::can_write_in(folder)) refuse("Cannot write {}: its folder is read-only.", path.string());
}

}  // namespace bsps
