#include "core/project/project_file.h"

#include <filesystem>

#include "core/base/system.h"
#include "core/io/container/additions.h"
#include "core/io/container/container.h"
#include "core/io/raster/raster_parts.h"
#include "core/project/legacy/upgrade.h"
#include "core/project/relocation.h"
#include "core/project/result_table.h"
#include "core/project/stored.h"

namespace bsps {

namespace {

std::string folder_of(const std::string& path) {
    return os::absolute(path).parent_path().string();
}

/// The project's own copies of its boundaries, for when it moves without them.
KeptShapes shapes_to_keep(const Project& project) {
    std::vector<std::string> paths = project.overlays;
    if (is_absolute_anywhere(project.questions.areas.by)) paths.push_back(project.questions.areas.by);
    KeptShapes kept;
    for (const std::string& path : paths) {
        try {
            if (!has_raster_extension(path))
                kept.push_back(std::make_shared<Shapes>(shapes_at(path, project.kept_shapes)));
        } catch (const InputError&) {
            continue;  // it is a picture, or its fault shows on the map
        }
    }
    return kept;
}

}  // namespace

void save_project(const Project& project, const std::string& path, const Job& job, const std::string& origin,
                  bool overwrite) {
    if (extension_of(path) != ".gpkg")
        throw UsageError(say("A project's name must end in .gpkg, and {} does not.", path));
    StagedFile file(path, overwrite);
    {
        job.report("Saving the project", 0);
        if (const std::string& from = has_additions(origin) ? origin : path; has_additions(from))
            copy_additions(from, file);
        ContainerWriter writer(file, job.renamed("Saving the project"));
        Project snapshot = project;
        snapshot.kept_shapes = shapes_to_keep(project);
        std::string folder = folder_of(path);
        const std::string manifest =
            Archive::save(writer, [&](Archive& archive) { describe(archive("folder", folder), snapshot); });
        // The latest run comes first, which is the layer that other programs offer by default.
        for (std::size_t i = project.runs.size(); i-- > 0;) {
            if (project.runs[i]->predictor)
                writer.add_layer(fmt::format("run_{}", i + 1), result_table(*project.runs[i]));
        }
        writer.finish(manifest, project_format_version);
    }
    job.check();
    file.commit();
}

Project load_project(const std::string& path, const Job& job) {
    local_file(path);
    Project project;
    std::size_t version = 0;
    try {
        ContainerReader reader(path, job);
        version = reader.format_version();
        legacy::UpgradedParts parts(reader);
        if (version > 0 && version <= project_format_version)
            Archive::load(legacy::upgrade(reader.manifest(), version, parts), parts, [&](Archive& archive) {
                std::string before;
                archive("folder", before).find_files_by([&](const std::string& source) {
                    return relocated(source, before, folder_of(path));
                });
                describe(archive, project);
            });
    } catch (const InputError& error) {
        refuse("{} is damaged or is not a BSPS project ({}). Open an earlier copy, or run the analysis again.", path,
               error.what());
    }
    if (version == 0) refuse("{} is not a BSPS project.", path);
    if (version > project_format_version) {
        refuse(
            "{} was saved by a newer version of BSPS Studio (format {}; this one reads up to {}). Update the program "
            "to open it.",
            path, version, project_format_version);
    }
    for (std::shared_ptr<const Run>& stored : project.runs) {
        const auto run = std::make_shared<Run>(*stored);
        run->complete(job);
        stored = run;
    }
    if (version == 1) legacy::attach_validation(project);
    return project;
}

bool is_project_file(const std::string& path) {
    return is_container(path);
}

std::string recovery_path(const std::string& path) {
    return std::filesystem::path(path).replace_extension(".recovery.gpkg").string();
}

}  // namespace bsps
