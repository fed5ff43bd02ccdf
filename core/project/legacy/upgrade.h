#pragma once

#include <string>
#include <vector>

#include "core/base/archive.h"
#include "core/project/project.h"

/// Turns what earlier releases saved into today's types. No other folder knows of formats 1 and 2.
namespace bsps::legacy {

/// A file's parts, and those that an upgrade has rewritten.
class UpgradedParts final : public PartStore {
public:
    explicit UpgradedParts(PartStore& file) : file_(file) {}

    std::size_t put(std::span<const std::byte> bytes) override;
    std::string get(std::size_t part) override;

private:
    PartStore& file_;
    std::vector<std::string> rewritten_;
};

/// The manifest as today's format would have it. Throws InputError if it is malformed.
std::string upgrade(const std::string& manifest, std::size_t version, UpgradedParts& parts);

/// Format 1 did not record a validation's table. The project's is the only one that it can be taken to judge.
void attach_validation(Project& project);

}  // namespace bsps::legacy
