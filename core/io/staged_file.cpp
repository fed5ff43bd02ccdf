#include <atomic>
#include <cerrno>
#include <charconv>
#include <ranges>

#include "core/base/error.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/io/files.h"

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

/// The statistics, indexes, journals and placement of an old file, which readers would apply to a new one of its name.
std::vector<fs::path> stale_sidecars(const fs::path& target) {
    const auto in_capitals = [](std::string text) {
        for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
        return text;
    };
    std::vector<fs::path> paths;
    for (const char* suffix : {".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".msk.aux.xml", ".aux",
                               ".vat.dbf", ".vat.cpg", "-wal", "-shm", "-journal"})
        paths.insert(paths.end(), {target.string() + suffix, target.string() + in_capitals(suffix)});
    const std::string extension = extension_of(target);
    std::vector<std::string> endings;
    if (extension == ".shp") endings = {".prj", ".qpj", ".qix", ".sbn", ".sbx", ".dbf", ".shx", ".cpg"};
    if (among(extension, ".tif .tiff")) endings = {".tfw", ".tifw"};
    for (const std::string& ending : endings) {
        paths.push_back(fs::path(target).replace_extension(ending));
        paths.push_back(fs::path(target).replace_extension(in_capitals(ending)));
    }
    return paths;
}

/// Renames that are taken back together if one fails.
class Renames {
public:
    /// Old files wait in the folder `aside`, which no clean-up after a killed process removes.
    Renames(std::string failure, fs::path aside) : failure_(std::move(failure)), aside_(std::move(aside)) {}

    void move(const fs::path& from, const fs::path& to) {
        std::error_code error;
        os::replace(from, to, error);
        if (error) take_back(error);
        done_.emplace_back(from, to);
    }

    /// Does nothing if there is no such file.
    void set_aside(const fs::path& file) {
        std::error_code error;
        const fs::file_status status = fs::symlink_status(file, error);
        if (!fs::exists(status) || fs::is_directory(status)) return;
        if (folder_.empty()) folder_ = os::make_private_folder(aside_);
        if (folder_.empty()) take_back({errno, std::generic_category()});
        move(file, folder_ / file.filename());
    }

    void discard_old_files() const {
        std::error_code ignored;
        if (!folder_.empty()) fs::remove_all(folder_, ignored);
    }

private:
    [[noreturn]] void take_back(const std::error_code& cause) const {
        std::error_code error;
        for (const auto& [from, to] : done_ | std::views::reverse) os::replace(to, from, error);
        if (!folder_.empty() && !fs::remove(folder_, error))
            refuse("{}: {}. Some of its old side files are now in {}.", failure_, cause.message(), folder_.string());
        refuse("{}: {}.", failure_, cause.message());
    }

    std::string failure_;
    fs::path aside_;
    fs::path folder_;
    std::vector<std::pair<fs::path, fs::path>> done_;
};

}  // namespace

StagedFile::StagedFile(const fs::path& target, bool overwrite, bool byte_order_mark)
    : target_(os::resolved(target)), overwrite_(overwrite), byte_order_mark_(byte_order_mark) {
    check_output(target, true);
    std::error_code error;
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
    const fs::path folder = target_.parent_path();
    std::vector<fs::path> sidecars;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
        if (!os::flush(entry.path())) refuse("{}: {}.", failure(), last_error());
        if (const fs::file_status old = fs::status(folder / entry.path().filename(), error); fs::exists(old))
            fs::permissions(entry.path(), old.permissions(), error);
        if (entry.path() != path()) sidecars.push_back(entry.path());
    }
    if (!overwrite_ && fs::exists(target_, error))
        refuse("{} has appeared since the work began. Choose another name, or replace it (--overwrite).", target());

    Renames renames(failure(), folder / ".bsps-replaced-");
    for (const fs::path& stale : stale_sidecars(target_)) renames.set_aside(stale);
    for (const fs::path& sidecar : sidecars) {
        renames.set_aside(folder / sidecar.filename());
        renames.move(sidecar, folder / sidecar.filename());
    }
    // The main file goes last and in one step, so that it is never absent.
    renames.move(path(), target_);
    renames.discard_old_files();
    os::flush(folder);
}

}  // namespace bsps
