/* A stand-in for NI-SCOPE, written from the documented signatures. It is strict about every argument, so that a wrong
   width or order fails. Its limits are those believed of a PXIe-5170R. The test supplies triggers and volts. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int32_t ViStatus;
typedef uint32_t ViSession;
typedef uint32_t ViAttr;
typedef uint16_t ViBoolean;

#pragma pack(push, 8)
struct wfmInfo {
  double absoluteInitialX, relativeInitialX, xIncrement;
  int32_t actualSamples;
  double offset, gain, reserved1, reserved2;
};
#pragma pack(pop)
_Static_assert(sizeof(struct wfmInfo) == 64 && offsetof(struct wfmInfo, offset) == 32, "the documented layout");

#define INVALID ((ViStatus)0xBFFA0010)
#define TIMEOUT ((ViStatus)0xBFFA2003)
#define BUSY ((ViStatus)0xBFFA4009)
#define OVERWRITTEN ((ViStatus)0xBFFA4018)
#define NOT_INITIATED ((ViStatus)0xBFFA402A)
#define OVERLOAD 0x3FFA4008
#define SESSION 0x8000F00Du /* The top bit shows a sign extension. */
#define CHANNELS 4
#define REARM_S 20e-6
#define OFFSET_V 0.0625

static struct card {
  int sessions, running, triggered;
  int32_t length, records, record, count;
  ViBoolean beyond_memory;
  double rate, holdoff, range[CHANNELS], ohm[CHANNELS];
  int32_t coupling[CHANNELS];
  ViStatus error;
  const char *why;
} card;

static void (*on_initiate)(double record_s, double busy_s);
static int32_t (*records_done)(void);
static double (*sample)(int32_t record, int32_t channel, double rate, int32_t count, float *volts);
static int32_t memory_records;

void stand_in_wire(void *initiate, void *done, void *sampler, int32_t memory) {
  on_initiate = initiate, records_done = done, sample = sampler, memory_records = memory;
}

int32_t stand_in_sessions(void) { return card.sessions; }

static ViStatus fail(ViStatus code, const char *why) { return card.why = why, card.error = code; }

#define REQUIRE(condition, why) if (!(condition)) return fail(INVALID, why)
#define OPEN() REQUIRE(vi == SESSION && card.sessions > 0, "The session is not valid.")
#define IDLE() OPEN(); if (card.running) return fail(BUSY, "An acquisition is in progress.")

/* The number of channels in a list such as "0,2", or 0 if it is bad. */
static int parse(const char *list, int *channels) {
  for (int count = 0; count < CHANNELS && *list >= '0' && *list < '0' + CHANNELS; list += 2) {
    channels[count++] = *list - '0';
    if (list[1] != ',') return list[1] ? 0 : count;
  }
  return 0;
}

ViStatus niScope_InitWithOptions(const char *resource, ViBoolean id_query, ViBoolean reset, const char *options, ViSession *vi) {
  *vi = 0;
  REQUIRE(!strcmp(resource, "PXI1Slot2"), "Device identifier is invalid.");
  REQUIRE(id_query == 1 && reset == 1 && !*options, "Unexpected options.");
  card = (struct card){.sessions = card.sessions + 1, .count = -1};
  *vi = SESSION;
  return 0;
}

ViStatus niScope_close(ViSession vi) { OPEN(); card.sessions--, card.running = 0; return 0; }

ViStatus niScope_Abort(ViSession vi) { OPEN(); card.running = 0; return 0; }

ViStatus niScope_ConfigureVertical(
    ViSession vi, const char *list, double range, double offset, int32_t coupling, double attenuation, ViBoolean enabled) {
  static const double ranges[] = {0.2, 0.4, 1, 2, 5};
  int channels[CHANNELS], count = parse(list, channels), step = 0;
  IDLE();
  REQUIRE(count, "Invalid channel name.");
  REQUIRE(range > 0 && range <= 5, "Requested value is not a supported value for this property: Vertical Range.");
  REQUIRE(offset == 0 && attenuation == 1 && enabled == 1, "Unexpected vertical setting.");
  while (ranges[step] < range) step++;
  while (count--) card.range[channels[count]] = ranges[step], card.coupling[channels[count]] = coupling;
  return 0;
}

ViStatus niScope_ConfigureChanCharacteristics(ViSession vi, const char *list, double ohm, double bandwidth) {
  int channels[CHANNELS], count = parse(list, channels);
  IDLE();
  REQUIRE(count && ohm == 50 && bandwidth == 0, "Requested value is not a supported value for this property: Input Impedance.");
  while (count--) card.ohm[channels[count]] = ohm;
  return 0;
}

ViStatus niScope_ConfigureHorizontalTiming(
    ViSession vi, double rate, int32_t points, double reference, int32_t records, ViBoolean realtime) {
  IDLE();
  REQUIRE(rate > 0 && rate <= 250e6 && points > 0 && reference == 0 && records > 0 && realtime == 1, "Unexpected timing.");
  card.rate = 250e6 / fmin(floor(250e6 / rate), 65536), card.length = (points + 7) / 8 * 8, card.records = records;
  return 0;
}

ViStatus niScope_ConfigureTriggerDigital(ViSession vi, const char *source, int32_t slope, double holdoff, double delay) {
  IDLE();
  REQUIRE(!strncmp(source, "VAL_PFI_", 8) && slope == 1 && holdoff >= 0 && delay == 0, "Unexpected trigger.");
  card.triggered = !strcmp(source, "VAL_PFI_0"), card.holdoff = holdoff;
  return 0;
}

ViStatus niScope_InitiateAcquisition(ViSession vi) {
  IDLE();
  REQUIRE(card.length && (card.beyond_memory || card.records <= memory_records), "Not enough memory.");
  card.running = 1;
  on_initiate(card.length / card.rate, fmax(card.length / card.rate + REARM_S, card.holdoff));
  return 0;
}

static int32_t done(void) { return card.running && card.triggered ? records_done() : 0; }

ViStatus niScope_ActualNumWfms(ViSession vi, const char *list, int32_t *waveforms) {
  int channels[CHANNELS];
  OPEN();
  *waveforms = parse(list, channels) * (card.count < 0 ? card.records : card.count);
  return 0;
}

ViStatus niScope_FetchBinary16(ViSession vi, const char *list, double timeout, int32_t samples, int16_t *codes, struct wfmInfo *info) {
  int channels[CHANNELS], count = parse(list, channels);
  ViStatus status = 0;
  OPEN();
  if (!card.running) return fail(NOT_INITIATED, "Initiate has not been called.");
  REQUIRE(count && card.count == 1 && timeout >= 0 && samples > 0 && samples <= card.length, "Unexpected fetch.");
  if (card.record >= done()) return fail(TIMEOUT, "Maximum time exceeded before the operation completed.");
  if (card.record < done() - memory_records) return fail(OVERWRITTEN, "The requested data has been overwritten.");

  float *volts = malloc(samples * sizeof *volts);
  for (int place = 0; place < count; place++) {
    double gain = card.range[channels[place]] / 65536, stamp = sample(card.record, channels[place], card.rate, samples, volts);
    info[place] = (struct wfmInfo){stamp, 0, 1 / card.rate, samples, OFFSET_V, gain, -1, -1};
    for (int n = 0; n < samples; n++) { /* 14 bits, left-justified */
      double level = round((volts[n] - OFFSET_V) / gain / 4);
      if (fabs(level) > 8191) status = OVERLOAD;
      *codes++ = (int16_t)(4 * fmax(-8191, fmin(8191, level)));
    }
  }
  free(volts);
  return status;
}

ViStatus niScope_SetAttributeViInt32(ViSession vi, const char *list, ViAttr id, int32_t value) {
  OPEN();
  REQUIRE(!*list && (id == 1150079 || id == 1150080), "Unknown attribute.");
  *(id == 1150079 ? &card.record : &card.count) = value;
  return 0;
}

ViStatus niScope_GetAttributeViInt32(ViSession vi, const char *list, ViAttr id, int32_t *value) {
  int channels[CHANNELS];
  OPEN();
  if (id == 1250003 && parse(list, channels) == 1) return *value = card.coupling[*channels], 0;
  REQUIRE(!*list && (id == 1150079 || id == 1150080 || id == 1150083 || id == 1250008), "Unknown attribute.");
  *value = id == 1150079 ? card.record : id == 1150080 ? card.count : id == 1150083 ? done() : card.length;
  return 0;
}

ViStatus niScope_SetAttributeViBoolean(ViSession vi, const char *list, ViAttr id, ViBoolean value) {
  IDLE();
  REQUIRE(!*list && id == 1150068 && value <= 1, "Unknown attribute.");
  card.beyond_memory = value;
  return 0;
}

ViStatus niScope_GetAttributeViBoolean(ViSession vi, const char *list, ViAttr id, ViBoolean *value) {
  OPEN();
  REQUIRE(!*list && (id == 1150068 || id == 1050005), "Unknown attribute.");
  *value = id == 1150068 && card.beyond_memory;
  return 0;
}

ViStatus niScope_GetAttributeViReal64(ViSession vi, const char *list, ViAttr id, double *value) {
  int channels[CHANNELS];
  OPEN();
  if (id == 1250010 && !*list) return *value = card.rate, 0;
  REQUIRE(parse(list, channels) == 1 && (id == 1250001 || id == 1250103), "Unknown attribute.");
  *value = (id == 1250001 ? card.range : card.ohm)[*channels];
  return 0;
}

ViStatus niScope_GetAttributeViString(ViSession vi, const char *list, ViAttr id, int32_t size, char *text) {
  OPEN();
  REQUIRE(!*list && (id == 1050512 || id == 1150104), "Unknown attribute.");
  snprintf(text, size, "%s", id == 1050512 ? "NI PXIe-5170R (4CH)" : "EMULATED");
  return 0;
}

/* It knows nothing without a session, which leaves error_message to explain a failure to open. */
ViStatus niScope_GetError(ViSession vi, ViStatus *code, int32_t size, char *text) {
  *code = vi == SESSION ? card.error : 0;
  snprintf(text, size, "%s", *code ? card.why : "");
  return card.error = 0;
}

ViStatus niScope_error_message(ViSession vi, ViStatus code, char *text) {
  memset(text, 0, 256);
  snprintf(text, 256, "%s", code == INVALID ? "Invalid value." : "Unknown status code.");
  return (void)vi, 0;
}
