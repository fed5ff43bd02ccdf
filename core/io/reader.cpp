#include "core/io/reader.h"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <filesystem>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/delimited.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/raster_reader.h"
#include "core/io/records.h"
#include "core/io/vector_reader.h"

namespace bsps {
namespace {

bool is_feature_file(const std::string& extension) {
    return extension == ".shp" || extension == ".gpkg" || extension == ".geojson" || extension == ".json";
}

std::string read_bytes(const std::string& source, const Table& table) {
    VSIStatBufL status{};
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(source.c_str(), "rb"), VSIFCloseL);
    if (!file || VSIStatL(source.c_str(), &status) != 0) refuse("Cannot read {}.", table.file_name());
    if (static_cast<std::size_t>(status.st_size) >= limits::file_bytes)
        refuse("{} is larger than the limit of 4 GB.", table.file_name());
    std::string bytes(status.st_size, '\0');
    if (VSIFReadL(bytes.data(), 1, bytes.size(), file.get()) != bytes.size())
        refuse("Cannot read all of {}: it is damaged.", table.file_name());
    return bytes;
}

/// The tables in an archive stand as its layers.
std::string member_of_zip(const std::string& path, Table& table) {
    const std::string root = "/vsizip/" + path;
    const CPLStringList entries(VSIReadDirRecursive(root.c_str()));
    for (const bool features : {true, false}) {
        for (int i = 0; i < entries.size(); ++i) {
            const std::string name = entries[i];
            const std::string extension = extension_of(name);
            if (name.starts_with("__MACOSX")) continue;
            if (features ? is_feature_file(extension) : extension == ".csv" || extension == ".tsv")
                table.layers.push_back(name);
        }
        if (!table.layers.empty()) break;
    }
    if (table.layers.empty()) refuse("{} holds no shapefile, GeoPackage, GeoJSON or CSV.", table.file_name());
    std::ranges::sort(table.layers);
    const std::string& asked = table.options.layer;
    const auto chosen = std::ranges::find_if(table.layers, [&](const std::string& name) {
        return asked.empty() || name == asked || std::filesystem::path(name).stem() == asked;
    });
    if (chosen == table.layers.end())
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), asked, listing(table.layers));
    table.options.layer = *chosen;
    return root + "/" + *chosen;
}

void read_source(const std::string& source, Table& table, const Job& job) {
    const std::string extension = extension_of(source);
    if (extension == ".xls") refuse("{} is in the old Excel format. Save it as xlsx or CSV.", table.file_name());
    if (is_raster_file(source))
        refuse("{} is a raster. Open a file of points first, then attach the raster as a candidate.",
               table.file_name());
    if (extension == ".xlsx" || extension == ".xlsm" || extension == ".ods") {
        read_workbook(source, table, job);
    } else if (is_feature_file(extension) || extension == ".dbf") {
        read_features(source, table, job);
    } else {
        read_delimited(read_bytes(source, table), table, job);
    }
}

void finish(Table& table) {
    if (table.rows() == 0) refuse("{} has a header but no rows.", table.file_name());
    rename_duplicates(table);
    if (table.x_column.empty()) add_wkt_geometry(table);
    interpret(table);
}

}  // namespace

Table read_table(const std::string& path, const ReadOptions& options, const Job& job) {
    gdal::initialise();
    Table table{.path = local_file(path), .options = options};
    const std::string extension = extension_of(path);
    if (extension == ".zip") {
        const std::string member = member_of_zip(table.path, table);
        const std::vector<std::string> members = std::exchange(table.layers, {});
        const std::string layer = std::exchange(table.options.layer, {});
        read_source(member, table, job);
        table.layers = members;
        table.options.layer = layer;
    } else {
        read_source(extension == ".gz" ? "/vsigzip/" + table.path : table.path, table, job);
    }
    finish(table);
    return table;
}

Table read_text_table(std::string bytes, const std::string& name, const ReadOptions& options) {
    Table table{.path = name, .options = options};
    read_delimited(std::move(bytes), table);
    finish(table);
    return table;
}

}  // namespace bsps
