#include "core/inference/options.h"

#include "core/base/error.h"
#include "core/base/limits.h"

namespace bsps {

void check_options(const EngineOptions& options, Family family) {
    if (options.method == Method::gibbs && options.priors != PriorSet::paper) {
        throw UsageError("The gibbs method takes only the paper's priors. Use mcmc for the default ones.");
    }
    if (!family->published && options.priors == PriorSet::paper) {
        throw UsageError(say("The published model has no {} family. Use the mcmc or vb method with the default priors.",
                             name_of(family)));
    }
    if (options.priors == PriorSet::paper &&
        (options.kernel.value_or(Kernel::exponential) != Kernel::exponential || options.restraint != 1))
        throw UsageError("The published model has the exponential kernel and no restraint. Use the default priors.");
    if (options.restraint < 1 || options.restraint > 100) throw UsageError("The restraint must lie between 1 and 100.");
    if (options.neighbours > limits::neighbours) {
        throw UsageError(say("Use at most {} neighbours, or all.", limits::neighbours));
    }
    if (options.chains < 2 || options.chains > limits::chains) {
        throw UsageError(say("Use from 2 to {} chains.", limits::chains));
    }
    if (options.draws == 0U) throw UsageError("Ask for at least one draw.");
}

}  // namespace bsps
