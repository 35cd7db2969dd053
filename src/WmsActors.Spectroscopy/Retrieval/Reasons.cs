using System.Collections.Frozen;

namespace WmsActors.Spectroscopy.Retrieval;

/// <summary>The stable codes that say why a result is not good.</summary>
public static class Reasons
{
    /// <summary>Too little light reached the detector.</summary>
    public const string BeamBlocked = "beam_blocked";

    /// <summary>The signal was clipped.</summary>
    public const string DetectorSaturated = "detector_saturated";

    /// <summary>Some samples were not finite numbers.</summary>
    public const string InvalidSamples = "invalid_samples";

    /// <summary>The harmonics are no larger than their noise.</summary>
    public const string NoAbsorption = "no_absorption";

    /// <summary>The scan does not cross the target line.</summary>
    public const string LineOutsideScan = "line_outside_scan";

    /// <summary>The modulation is far from the stated frequency.</summary>
    public const string ModulationMismatch = "modulation_mismatch";

    /// <summary>The background has no usable frame, or the method needs one and there is none.</summary>
    public const string BackgroundUnusable = "background_unusable";

    /// <summary>No gas explains the signal.</summary>
    public const string NoSolution = "no_solution";

    /// <summary>The temperature is beyond the partition sums.</summary>
    public const string TemperatureOutOfRange = "temperature_out_of_range";

    /// <summary>The software failed on this measurement.</summary>
    public const string SolverError = "solver_error";

    /// <summary>A laser failed, for the reason given beside this one; what the others measure still stands.</summary>
    public const string LaserLost = "laser_lost";

    /// <summary>The signal has structure that the listed lines do not explain.</summary>
    public const string PoorFit = "poor_fit";

    /// <summary>Etalon fringes that the background does not hold would explain the signal, and would change the values.</summary>
    public const string Fringes = "fringes";

    /// <summary>Noise, or a signal that does not pin the lines down, leaves the values uncertain.</summary>
    public const string Imprecise = "imprecise";

    /// <summary>The modulation is a little off the stated frequency.</summary>
    public const string ModulationOffFrequency = "modulation_off_frequency";

    /// <summary>The modulation index is outside the method's range.</summary>
    public const string ModulationIndexOutOfRange = "modulation_index_out_of_range";

    /// <summary>On these lines in this gas, the closed form in use misses its documented error.</summary>
    public const string MethodUnsuited = "method_unsuited";

    /// <summary>At this temperature the lines' ratio hardly changes with it.</summary>
    public const string TemperatureInsensitive = "temperature_insensitive";

    /// <summary>No pair of lines measures the temperature and the path states none, so there are no mole fractions.</summary>
    public const string NoTemperature = "no_temperature";

    /// <summary>The Boltzmann plot is bent: the path has more than one temperature.</summary>
    public const string NonUniformPath = "non_uniform_path";

    /// <summary>The lines are far wider or narrower than the list gives at the stated pressure.</summary>
    public const string WidthMismatch = "width_mismatch";

    /// <summary>So little light passes the line centre that the dark level decides the result.</summary>
    public const string AbsorptionTooStrong = "absorption_too_strong";

    /// <summary>
    /// There is no background, and the scan leaves too little to tell the laser's own harmonics from the gas's.
    /// </summary>
    public const string BackgroundAmbiguous = "background_ambiguous";

    /// <summary>Transmission is low.</summary>
    public const string BeamWeak = "beam_weak";

    /// <summary>The line has drifted toward an end of the scan.</summary>
    public const string LineNearEdge = "line_near_edge";

    /// <summary>The background is older than allowed.</summary>
    public const string BackgroundStale = "background_stale";

    /// <summary>There is no background, so the laser's own intensity was modelled from the signal.</summary>
    public const string BackgroundModelled = "background_modelled";

    /// <summary>A quarter or more of the frames were left out of the average.</summary>
    public const string FramesRejected = "frames_rejected";

    /// <summary>An interlock opened. After this or a trip, the lasers stay off until an operator resets the station.</summary>
    public const string InterlockOpen = "interlock_open";

    /// <summary>A laser tripped on its voltage limit.</summary>
    public const string LaserOverVoltage = "laser_over_voltage";

    /// <summary>A laser tripped on an open circuit.</summary>
    public const string LaserOpenCircuit = "laser_open_circuit";

    /// <summary>A laser tripped because its temperature control went off.</summary>
    public const string LaserTecOff = "laser_tec_off";

    /// <summary>A laser tripped above its highest temperature.</summary>
    public const string LaserTooHot = "laser_too_hot";

    /// <summary>A laser tripped below its lowest temperature.</summary>
    public const string LaserTooCold = "laser_too_cold";

    /// <summary>A laser tripped on a fault of its temperature sensor.</summary>
    public const string LaserSensorFault = "laser_sensor_fault";

    /// <summary>A laser went off, and its controller gives no cause.</summary>
    public const string LaserSwitchedOff = "laser_switched_off";

    /// <summary>The function generator cannot be reached, or is not as it was set.</summary>
    public const string GeneratorFault = "generator_fault";

    /// <summary>A laser controller cannot be reached, or is not as it was set.</summary>
    public const string LaserFault = "laser_fault";

    /// <summary>The DAQ card cannot be reached, or gives no frames.</summary>
    public const string DaqFault = "daq_fault";

    /// <summary>A background is being recorded.</summary>
    public const string RecordingBackground = "recording_background";

    /// <summary>The line lock has used up its trim, and the line is still off mid-scan.</summary>
    public const string LockAtLimit = "lock_at_limit";

    /// <summary>The etalon finds a modulation depth far from the stated one.</summary>
    public const string DepthDrifted = "depth_drifted";

    /// <summary>The etalon cannot be read, so the last known modulation depth is used.</summary>
    public const string EtalonLost = "etalon_lost";

    private static readonly FrozenDictionary<string, ResultStatus> Statuses = new (ResultStatus Status, string[] Codes)[]
    {
        (ResultStatus.Failure, [BeamBlocked, DetectorSaturated, InvalidSamples, NoAbsorption, LineOutsideScan, ModulationMismatch,
            BackgroundUnusable, NoSolution, TemperatureOutOfRange, SolverError]),
        (ResultStatus.Failure, [InterlockOpen, LaserOverVoltage, LaserOpenCircuit, LaserTecOff, LaserTooHot, LaserTooCold,
            LaserSensorFault, LaserSwitchedOff, GeneratorFault, LaserFault, DaqFault]),
        (ResultStatus.Check, [RecordingBackground]),
        (ResultStatus.OutOfSpec,
            [LaserLost, PoorFit, Fringes, Imprecise, ModulationOffFrequency, ModulationIndexOutOfRange, MethodUnsuited,
            TemperatureInsensitive, NoTemperature, NonUniformPath, WidthMismatch, AbsorptionTooStrong, BackgroundAmbiguous]),
        (ResultStatus.Maintenance, [BeamWeak, LineNearEdge, BackgroundStale, BackgroundModelled, FramesRejected]),
        (ResultStatus.Maintenance, [LockAtLimit, DepthDrifted, EtalonLost]),
    }.SelectMany(group => group.Codes.Select(code => KeyValuePair.Create(code, group.Status))).ToFrozenDictionary();

    /// <summary>The status that a reason gives a result.</summary>
    /// <exception cref="KeyNotFoundException">The code is not one of these.</exception>
    public static ResultStatus StatusOf(string code) => Statuses[code];
}
