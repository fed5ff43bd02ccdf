#include "core/io/vetting.h"

#include <hdf5.h>

#include <algorithm>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"

// GDAL guards its own calls to HDF5 with a lock that it does not share, and those here can run beside them.
#ifndef H5_HAVE_THREADSAFE
#error "HDF5 must be built with thread safety."
#endif

namespace bsps::gdal {
namespace {

using namespace std::string_view_literals;
constexpr std::size_t header_bytes = 1U << 20U;

/// GDAL does not follow a GeoJSON file's link to its CRS, but it then quietly assumes longitude and latitude.
bool links_to_crs(const std::string& path) {
    const File file = open_file(path);
    if (!file || VSIFSeekL(file.get(), 0, SEEK_END) != 0) return false;
    const std::size_t size = VSIFTellL(file.get());
    std::string text(std::min<std::size_t>(size, 65536), '\0');
    for (const std::size_t start : {std::size_t{0}, size - text.size()}) {
        if (VSIFSeekL(file.get(), start, SEEK_SET) != 0 ||
            VSIFReadL(text.data(), 1, text.size(), file.get()) != text.size())
            return false;
        const std::size_t member = text.find(R"("crs")");
        const std::string_view crs =
            member == std::string::npos ? "" : std::string_view(text).substr(member, text.find('}', member) - member);
        if (crs.find(R"("href")") != std::string_view::npos || crs.find(R"("url")") != std::string_view::npos)
            return true;
    }
    return false;
}

/// Positive if the link leads out of the file, or to a variable that keeps its values elsewhere.
herr_t leads_outside(hid_t group, const char* name, const H5L_info_t* link, void* /*data*/) {
    if (link->type != H5L_TYPE_HARD) return link->type == H5L_TYPE_SOFT ? 0 : 1;
    const hid_t variable = H5Dopen2(group, name, H5P_DEFAULT);
    if (variable < 0) return 0;
    const hid_t storage = H5Dget_create_plist(variable);
    const bool outside = H5Pget_external_count(storage) > 0 || H5Pget_layout(storage) == H5D_VIRTUAL;
    H5Pclose(storage);
    H5Dclose(variable);
    return outside ? 1 : 0;
}

/// NetCDF 4 is HDF5.
bool hdf5_names_other_files(const std::string& path) {
    herr_t found = 0;
    H5E_BEGIN_TRY {
        if (const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT); file >= 0) {
            found = H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, leads_outside, nullptr);
            H5Fclose(file);
        }
        // Errors that are left on a thread keep HDF5 from closing.
        H5Eclear2(H5E_DEFAULT);
    }
    H5E_END_TRY;
    return found != 0;
}

template <class Test>
bool has_line(const std::string& path, Test test) {
    std::string text = lower(opening(path, header_bytes));
    std::ranges::replace(text, '\r', '\n');
    return text.size() == header_bytes ||
           std::ranges::any_of(split(text, '\n'), [&](const std::string& line) { return test(line); });
}

/// A view or a seamless table of MapInfo's is a list of other tables.
bool joins_tables(const std::string& line) {
    const std::string letters = simplified(line);
    return letters.starts_with("createview") || letters.starts_with("isseamlesstrue");
}

/// Idrisi's reference system is the name of a file.
bool names_far_reference(const std::string& line) {
    return simplified(line).starts_with("refsystem") && line.find_first_of("/\\") != std::string::npos;
}

/// The file in NETCDF:"file":variable, or else the path itself.
std::string file_of(const std::string& path) {
    return path.starts_with("NETCDF:\"") ? path.substr(8, path.rfind('"') - 8) : path;
}

}  // namespace

void refuse_link(const std::string& shown) {
    refuse(
        "{} points to a URL or to another file. This program never uses the network, and reads only the files that "
        "it is given. Save a self-contained copy.",
        shown);
}

void vet_file(const std::string& path, const std::string& shown) {
    const std::string extension = extension_of(path);
    if ((extension == ".tab" && has_line(path, joins_tables)) ||
        (among(extension, ".rst .rdc") && has_line(sidecar(path, ".rdc"), names_far_reference)))
        refuse_link(shown);
    if (path.starts_with("/vsi")) {
        // HDF5 cannot look into an archive, so raster_parts.cpp unpacks what is named as NetCDF.
        if (opening(path, 4) == "\x89HDF"sv) refuse("{} holds NetCDF under another name. Unpack it first.", shown);
    } else if (std::error_code ignored;
               std::filesystem::is_regular_file(path, ignored) && hdf5_names_other_files(path)) {
        refuse_link(shown);
    }
}

CPLStringList vetted_siblings(const std::string& path, const std::string& shown) {
    const std::filesystem::path file = file_of(path);
    const std::string own = lower(file.filename().string());
    const std::string stem = own.substr(0, own.find('.', 1));
    const CPLStringList entries(VSIReadDir(file.parent_path().string().c_str()));
    CPLStringList kept;
    kept.AddString(file.filename().string().c_str());
    for (int i = 0; i < entries.size(); ++i) {
        const std::string name = lower(entries[i]);
        if (!name.starts_with(stem) || name.ends_with(".aux")) continue;
        if (name == own + ".msk" || name == own + ".ovr") {
            const std::string other = (file.parent_path() / entries[i]).string();
            const std::string start = opening(other, 4);
            if (!(start.starts_with("II") || start.starts_with("MM")) || start.find('\0') == std::string::npos)
                refuse("{} has the file {} beside it, which is not a TIFF. Remove that file.", shown, entries[i]);
            open(other, entries[i], GDAL_OF_RASTER);
        }
        kept.AddString(entries[i]);
    }
    return kept;
}

void vet_dataset(GDALDatasetH dataset, const std::string& path, const std::string& shown) {
    const bool geojson = GDALGetDriverShortName(GDALGetDatasetDriver(dataset)) == "GeoJSON"sv;
    if ((geojson && links_to_crs(path)) || GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS") != nullptr)
        refuse_link(shown);
}

}  // namespace bsps::gdal
