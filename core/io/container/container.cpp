#include "core/io/container/container.h"

#include <cpl_conv.h>
#include <zlib.h>

#include <charconv>
#include <map>

#include "core/base/system.h"
#include "core/io/vector/point_layer.h"

namespace bsps {
namespace {

constexpr const char* version_key = "BSPS_FORMAT_VERSION";
constexpr std::size_t chunk_bytes = std::size_t{32} << 20U;
enum Field : std::uint8_t { part_field, chunks_field, checksum_field, bytes_field };

std::int64_t checksum(const void* bytes, std::size_t size) {
    return static_cast<std::int64_t>(crc32_z(0, static_cast<const Bytef*>(bytes), size));
}

}  // namespace

bool is_container(const std::string& path) {
    try {
        return extension_of(path) == ".gpkg" && ContainerReader(path, {}).format_version() > 0;
    } catch (const InputError&) {
        return false;
    }
}

struct ContainerWriter::State {
    const StagedFile& file;
    Job job;
    gdal::Errors errors;
    gdal::Dataset dataset;
    OGRLayerH parts = nullptr;
    std::size_t count = 0;

    void write(std::size_t part, std::span<const std::byte> bytes) const {
        const std::size_t chunks = (bytes.size() + chunk_bytes - 1) / chunk_bytes;
        for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
            job.check();
            const auto piece =
                bytes.subspan(chunk * chunk_bytes, std::min(chunk_bytes, bytes.size() - chunk * chunk_bytes));
            const gdal::Feature feature(OGR_F_Create(OGR_L_GetLayerDefn(parts)));
            OGR_F_SetFieldInteger64(feature.get(), part_field, part);
            OGR_F_SetFieldInteger64(feature.get(), chunks_field, chunks);
            OGR_F_SetFieldInteger64(feature.get(), checksum_field, checksum(piece.data(), piece.size()));
            OGR_F_SetFieldBinary(feature.get(), bytes_field, piece.size(), piece.data());
            errors.check(file.failure(), OGR_L_CreateFeature(parts, feature.get()) == OGRERR_NONE);
        }
    }
};

ContainerWriter::ContainerWriter(const StagedFile& file, Job job) : state_(new State{file, std::move(job), {}, {}}) {
    // A project is mostly a few long values, which small pages would cut into many writes.
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", "page_size=16384");
    state_->dataset = std::filesystem::exists(file.path()) ? gdal::update_geopackage(file.path())
                                                           : gdal::create_vector("GPKG", file.path());
    state_->errors.check(file.failure(), state_->dataset != nullptr);
    state_->parts = GDALDatasetCreateLayer(state_->dataset.get(), parts_table, nullptr, wkbNone, nullptr);
    state_->errors.check(file.failure(), state_->parts != nullptr);
    for (const char* name : {"part", "chunks", "crc32"}) gdal::add_field(state_->parts, name, OFTInteger64);
    gdal::add_field(state_->parts, "bytes", OFTBinary);
    GDALDatasetStartTransaction(state_->dataset.get(), FALSE);
}

ContainerWriter::~ContainerWriter() = default;

std::size_t ContainerWriter::put(std::span<const std::byte> bytes) {
    state_->write(++state_->count, bytes);
    return state_->count;
}

std::string ContainerWriter::get(std::size_t /*part*/) {
    throw std::logic_error("A container being written cannot be read.");
}

void ContainerWriter::add_layer(const std::string& name, const OutputTable& table) {
    GDALDatasetCommitTransaction(state_->dataset.get());
    os::start_flushing(state_->file.path());
    add_point_layer(state_->dataset.get(), name, table, state_->job);
    state_->errors.check(state_->file.failure());
    GDALDatasetStartTransaction(state_->dataset.get(), FALSE);
}

void ContainerWriter::finish(const std::string& manifest, std::size_t format_version) {
    state_->write(0, std::as_bytes(std::span(manifest)));
    GDALDatasetCommitTransaction(state_->dataset.get());
    GDALSetMetadataItem(state_->dataset.get(), version_key, std::to_string(format_version).c_str(), nullptr);
    state_->dataset.reset();
    state_->errors.check(state_->file.failure());
}

struct ContainerReader::State {
    Job job;
    gdal::Dataset dataset;
    OGRLayerH parts = nullptr;
    std::map<std::size_t, std::vector<GIntBig>> records;  ///< Of each part, in order.
};

ContainerReader::ContainerReader(const std::string& path, Job job) : state_(std::make_unique<State>()) {
    state_->job = std::move(job);
    state_->dataset = gdal::open(local_file(path), path, GDAL_OF_VECTOR);
    const gdal::Errors errors;
    OGRLayerH parts = state_->parts = GDALDatasetGetLayerByName(state_->dataset.get(), parts_table);
    if (parts == nullptr || OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(parts)) <= bytes_field) return;
    std::array<const char*, 4> ignored{"chunks", "crc32", "bytes", nullptr};
    OGR_L_SetIgnoredFields(parts, ignored.data());
    while (const gdal::Feature feature{OGR_L_GetNextFeature(parts)}) {
        state_->records[OGR_F_GetFieldAsInteger64(feature.get(), part_field)].push_back(OGR_F_GetFID(feature.get()));
    }
    OGR_L_SetIgnoredFields(parts, nullptr);
    errors.check("it cannot be read");
}

ContainerReader::~ContainerReader() = default;

std::size_t ContainerReader::format_version() const {
    const gdal::Errors ignored;
    std::size_t version = 0;
    if (const char* text = GDALGetMetadataItem(state_->dataset.get(), version_key, nullptr))
        std::from_chars(text, text + std::strlen(text), version);
    return version;
}

std::size_t ContainerReader::put(std::span<const std::byte> /*bytes*/) {
    throw std::logic_error("A container being read cannot be written.");
}

std::string ContainerReader::get(std::size_t part) {
    const gdal::Errors ignored;
    const std::vector<GIntBig>& records = state_->records[part];
    if (records.empty()) refuse("part {} is missing", part);
    std::string bytes;
    for (const GIntBig record : records) {
        state_->job.report("Opening the project", static_cast<double>(part) / state_->records.size());
        const gdal::Feature feature(OGR_L_GetFeature(state_->parts, record));
        int size = 0;
        const GByte* piece = feature ? OGR_F_GetFieldAsBinary(feature.get(), bytes_field, &size) : nullptr;
        if (piece == nullptr || checksum(piece, size) != OGR_F_GetFieldAsInteger64(feature.get(), checksum_field) ||
            static_cast<std::size_t>(OGR_F_GetFieldAsInteger64(feature.get(), chunks_field)) != records.size()) {
            refuse("part {} fails its checksum", part);
        }
        bytes.append(reinterpret_cast<const char*>(piece), size);
    }
    return bytes;
}

}  // namespace bsps
