#pragma once

#include <memory>
#include <string>

#include "core/base/archive.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

/// The table of a GeoPackage that holds a project's manifest and arrays. docs/reference/output.md describes it.
inline constexpr const char* parts_table = "bsps_parts";

/// Whether the file is a GeoPackage with that table. Never throws.
bool is_container(const std::string& path);

/// Writes a GeoPackage of checksummed parts and point layers, or adds them to one that is staged already.
class ContainerWriter final : public PartStore {
public:
    ContainerWriter(const StagedFile& file, Job job);
    ~ContainerWriter() override;
    ContainerWriter(const ContainerWriter&) = delete;
    ContainerWriter& operator=(const ContainerWriter&) = delete;

    std::size_t put(std::span<const std::byte> bytes) override;
    std::string get(std::size_t part) override;
    void add_layer(const std::string& name, const OutputTable& table);
    /// Throws InputError unless everything reached the file.
    void finish(const std::string& manifest, std::size_t format_version);

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Reads one back. Every function throws InputError with a short cause if the file is damaged.
class ContainerReader final : public PartStore {
public:
    ContainerReader(const std::string& path, Job job);
    ~ContainerReader() override;
    ContainerReader(const ContainerReader&) = delete;
    ContainerReader& operator=(const ContainerReader&) = delete;

    /// Zero if the file is an ordinary GeoPackage.
    std::size_t format_version() const;
    std::string manifest() { return get(0); }
    std::size_t put(std::span<const std::byte> bytes) override;
    std::string get(std::size_t part) override;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bsps
