citygen_module(base PUBLIC absl::statusor absl::strings absl::str_format)
