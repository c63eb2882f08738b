# Inputs for what `logstitch --schema ecs` writes. Keep the one that fits, and add your output.
filebeat.inputs:
  # A container's log: the entrypoint, or the sidecar printing to standard output.
  - type: filestream
    id: logstitch-containers
    paths: ["/var/log/containers/*.log"]
    prospector.scanner.symlinks: true
    parsers:
      - container: {stream: all, format: auto}
      # Without overwrite_keys, an event would get the time at which Filebeat read it.
      - ndjson: {target: "", overwrite_keys: true, expand_keys: true, add_error_key: true}

  # The sidecar's --output. The pattern takes in the rotated files, so none is left half read.
  - type: filestream
    id: logstitch-files
    paths: ["/logs/*.jsonl*"]
    # Filebeat knows a file by a hash of its start, and skips a second file that starts alike. Two files of
    # one second can share their first hundred bytes, so this must span whole events. A new file waits
    # unread until it is this long, and a change of the length makes Filebeat read every file again.
    prospector.scanner.fingerprint.length: 1024
    parsers:
      - ndjson: {target: "", overwrite_keys: true, expand_keys: true, add_error_key: true}
