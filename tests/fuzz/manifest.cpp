#include "tests/fuzz/manifest.h"

#include <nlohmann/json.hpp>

#include <set>

#include "core/base/text.h"
#include "core/io/container/container.h"
#include "core/project/legacy/upgrade.h"
#include "core/project/stored.h"

namespace bsps {
namespace {

using Json = nlohmann::json;

struct SavedProject {
    explicit SavedProject(const std::string& path) : reader(path, {}), manifest(Json::parse(reader.manifest())) {
        std::set<std::string> names;
        const Json leaves = manifest.flatten();
        for (const auto& leaf : leaves.items()) {
            for (Json::json_pointer node(leaf.key()); !node.empty(); node.pop_back()) names.insert(node.to_string());
        }
        nodes.assign(names.begin(), names.end());
    }

    ContainerReader reader;
    Json manifest;
    std::vector<std::string> nodes;
};

std::vector<std::unique_ptr<SavedProject>> saved_projects() {
    const char* const folder = std::getenv("BSPS_PROJECTS");  // NOLINT(concurrency-mt-unsafe): one thread.
    std::set<std::string> paths;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (is_container(entry.path())) paths.insert(entry.path());
    }
    std::vector<std::unique_ptr<SavedProject>> projects;
    projects.reserve(paths.size());
    for (const std::string& path : paths) projects.push_back(std::make_unique<SavedProject>(path));
    return projects;
}

std::size_t picked(const std::string& line, std::size_t count) {
    return std::hash<std::string>()(line.substr(0, line.find(' '))) % count;
}

void edit(Json& manifest, const std::string& node_name, const std::string& replacement) {
    const Json::json_pointer node(node_name);
    if (!manifest.contains(node)) return;
    const Json value = Json::parse(replacement, nullptr, false);
    if (value.is_discarded()) {
        manifest.patch_inplace(Json::array({{{"op", "remove"}, {"path", node_name}}}));
    } else {
        manifest[node] = value;
    }
}

}  // namespace

void read_edited_manifest(const std::string& edits) {
    static const std::vector<std::unique_ptr<SavedProject>> projects = saved_projects();
    const std::vector<std::string> lines = split(edits + "\n", '\n');
    SavedProject& saved = *projects[picked(lines.front(), projects.size())];
    Json manifest = saved.manifest;
    for (const std::string& line : std::span(lines).subspan(1)) {
        if (!line.empty())
            edit(manifest, saved.nodes[picked(line, saved.nodes.size())], line.substr(line.find(' ') + 1));
    }
    legacy::UpgradedParts parts(saved.reader);
    Project project;
    Archive::load(legacy::upgrade(manifest.dump(), saved.reader.format_version(), parts), parts,
                  [&](Archive& archive) { describe(archive, project); });
}

}  // namespace bsps
