using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Spectroscopy.Fitting;

/// <summary>A fit of one laser's signal whose line shapes depend on the gas, and so is repeated until the two agree.</summary>
internal interface ILineFit
{
    /// <summary>Fits on from where the last call ended. The gas is null when its temperature is not known.</summary>
    AreaEstimate? Fit(Gas? gas);
}
