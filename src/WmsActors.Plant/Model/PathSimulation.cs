namespace WmsActors.Plant.Model;

/// <summary>A path's <c>simulate</c> table: its gas, and what else happens to the light.</summary>
public sealed record PathSimulation
{
    /// <summary>The mean temperature; by default the path's <c>temperature_k</c>, else 1000 K.</summary>
    public double? TemperatureK { get; init; }

    public double TemperatureSwingK { get; init; }

    public double SwingPeriodS { get; init; } = 20;

    /// <summary>By species. One that is left out is absent.</summary>
    public ImmutableSortedDictionary<string, double> MoleFraction { get; init; } =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal).Add("H2O", 0.05);

    /// <summary>The true pressure; by default the path's.</summary>
    public double? PressureAtm { get; init; }

    /// <summary>The share of the path that is at <see cref="LayerTemperatureK"/> instead.</summary>
    public double LayerFraction { get; init; }

    public double LayerTemperatureK { get; init; } = 500;

    /// <summary>The true collisional widths, divided by the listed ones.</summary>
    public double WidthScale { get; init; } = 1;

    /// <summary>The mean pressure shift that the list leaves out; each line gets half to one and a half times this.</summary>
    public double UnlistedShiftPerCmAtm { get; init; }

    /// <summary>The rate of velocity-changing collisions at 296 K (Dicke narrowing).</summary>
    public double NarrowingPerCmAtm { get; init; }

    /// <summary>Quadratic speed dependence of the collisional width, as a fraction of that width.</summary>
    public double SpeedDependence { get; init; }

    /// <summary>
    /// The light that passes windows and dust, as a fraction of the background's. Above about 2 the card saturates.
    /// </summary>
    public double Transmission { get; init; } = 1;

    /// <summary>The largest relative swing of the transmission, at 7 to 700 Hz.</summary>
    public double Flicker { get; init; }

    /// <summary>The furnace's own radiation on the detector.</summary>
    public double GlowV { get; init; }

    /// <summary>The amplitude, in absorbance, of etalon fringes that have appeared since the background.</summary>
    public double FringeAmplitude { get; init; }

    public double FringePeriodPerCm { get; init; } = 0.1;

    /// <summary>When the beam is first blocked, from the start of the run.</summary>
    public double? BlockedFromS { get; init; }

    /// <summary>For how long; by default for good.</summary>
    public double? BlockedForS { get; init; }

    /// <summary>How often the blockage returns; by default it does not.</summary>
    public double? BlockedEveryS { get; init; }
}
