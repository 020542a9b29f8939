// Lists the cities of the server at the given address.

#include <grpcpp/grpcpp.h>

#include <iostream>

#include "citygen/v1/city_service.grpc.pb.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: online HOST:PORT\n";
    return 1;
  }
  const auto stub = citygen::v1::CityService::NewStub(
      grpc::CreateChannel(argv[1], grpc::InsecureChannelCredentials()));
  grpc::ClientContext context;
  citygen::v1::ListCitiesResponse response;
  if (const grpc::Status status = stub->ListCities(&context, {}, &response); !status.ok()) {
    std::cerr << status.error_message() << "\n";
    return 1;
  }
  for (const citygen::v1::CityInfo& city : response.cities()) std::cout << city.city_id() << "\n";
}
