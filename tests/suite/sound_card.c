/* An ALSA device that can be unplugged. It is there while the file `plugged` is in the working folder. It
   creates the file `heard` when it is given anything but silence, and `refused` when it is opened in vain. */
#define PIC
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <sys/timerfd.h>

static int is_plugged(void) { return access("plugged", F_OK) == 0; }

static int do_nothing(snd_pcm_ioplug_t *io) { return 0; }

/* Plays a period every 10 ms. */
static int poll_revents(snd_pcm_ioplug_t *io, struct pollfd *fds, unsigned count, unsigned short *events) {
  uint64_t ticks;
  *events = !is_plugged() ? POLLHUP : read(io->poll_fd, &ticks, sizeof ticks) > 0 ? POLLOUT : 0;
  return 0;
}

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io) {
  return io->state == SND_PCM_STATE_RUNNING ? io->appl_ptr : io->hw_ptr;
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
  const float *samples = (const float *)areas->addr + offset * 2;
  for (snd_pcm_uframes_t index = 0; index < frames * 2; index++) {
    if (samples[index] > 0.01f) {
      close(creat("heard", 0644));
      break;
    }
  }
  return frames;
}

static int close_card(snd_pcm_ioplug_t *io) { return close(io->poll_fd); }

static const snd_pcm_ioplug_callback_t CALLBACKS = {
    .start = do_nothing, .stop = do_nothing, .pointer = pointer,
    .transfer = transfer, .poll_revents = poll_revents, .close = close_card,
};

SND_PCM_PLUGIN_DEFINE_FUNC(card) {
  if (!is_plugged()) {
    SNDERR("the card is unplugged");
    close(creat("refused", 0644));
    return -ENODEV;
  }
  snd_pcm_ioplug_t *io = calloc(1, sizeof *io);
  *io = (snd_pcm_ioplug_t){
      .version = SND_PCM_IOPLUG_VERSION, .name = "card", .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
      .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK), .poll_events = POLLIN, .callback = &CALLBACKS,
  };
  timerfd_settime(io->poll_fd, 0, &(struct itimerspec){{0, 10000000}, {0, 10000000}}, NULL);
  int error = snd_pcm_ioplug_create(io, name, stream, mode);
  if (error < 0) return error;
  snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS, 1, (unsigned[]){SND_PCM_ACCESS_RW_INTERLEAVED});
  snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT, 1, (unsigned[]){SND_PCM_FORMAT_FLOAT});
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_CHANNELS, 2, 2);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_RATE, 48000, 48000);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 3840, 3840);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, 2, 4);
  *pcmp = io->pcm;
  return 0;
}

SND_PCM_PLUGIN_SYMBOL(card);
