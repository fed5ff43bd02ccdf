#include "core/candidates/booster.h"

#include <xgboost/c_api.h>

#include "core/base/error.h"
#include "core/base/numeric.h"

// From the OpenMP runtime that XGBoost uses. Its header comes with GCC alone.
extern "C" void omp_set_num_threads(int count);

namespace bsps {
namespace {

void check(int status) {
    if (status == 0) return;
    const std::string_view message = XGBGetLastError();
    if (message.find("bad_alloc") != std::string_view::npos) throw std::bad_alloc();
    refuse("The tree library failed: {}", message.substr(0, message.find('\n')));
}

}  // namespace

TreeData::TreeData(const std::vector<float>& values, std::size_t columns) : handle_(nullptr, XGDMatrixFree) {
    DMatrixHandle handle = nullptr;
    check(XGDMatrixCreateFromMat_omp(values.data(), values.size() / columns, columns, static_cast<float>(missing),
                                     &handle, 1));
    handle_.reset(handle);
}

void TreeData::set(const char* field, const std::vector<double>& values) {
    const std::vector<float> singles(values.begin(), values.end());
    check(XGDMatrixSetFloatInfo(handle_.get(), field, singles.data(), singles.size()));
}

Booster::Booster(const std::vector<const TreeData*>& cached) : handle_(nullptr, XGBoosterFree) {
    std::vector<DMatrixHandle> matrices;
    matrices.reserve(cached.size());
    for (const TreeData* data : cached) matrices.push_back(data->handle());
    BoosterHandle handle = nullptr;
    check(XGBSetGlobalConfig(R"({"verbosity": 0})"));
    check(XGBoosterCreate(matrices.data(), matrices.size(), &handle));
    handle_.reset(handle);
    set("nthread", "1");
    // The library's generator belongs to the thread, so it has to be reseeded for every round.
    set("seed_per_iteration", "1");
}

void Booster::set(const char* name, const std::string& value) {
    check(XGBoosterSetParam(handle_.get(), name, value.c_str()));
}

void Booster::add_round(int round, const TreeData& training) {
    check(XGBoosterUpdateOneIter(handle_.get(), round, training.handle()));
}

std::vector<double> Booster::predict(const TreeData& data) const {
    constexpr const char* margins =
        R"({"type": 1, "training": false, "iteration_begin": 0, "iteration_end": 0, "strict_shape": false})";
    const bst_ulong* shape = nullptr;
    bst_ulong dimensions = 0;
    const float* values = nullptr;
    check(XGBoosterPredictFromDMatrix(handle_.get(), data.handle(), margins, &shape, &dimensions, &values));
    return {values, values + shape[0]};
}

std::string Booster::save() const {
    bst_ulong size = 0;
    const char* bytes = nullptr;
    check(XGBoosterSaveModelToBuffer(handle_.get(), R"({"format": "ubj"})", &size, &bytes));
    return {bytes, size};
}

void Booster::load(const std::string& bytes) {
    omp_set_num_threads(1);  // loading ignores nthread, and would start a team on every thread that does it
    check(XGBoosterLoadModelFromBuffer(handle_.get(), bytes.data(), bytes.size()));
    set("nthread", "1");
}

}  // namespace bsps
