<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<dam:set_manifest xmlns:dam="http://www.prov.vic.gov.au/digitalarchive/"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.prov.vic.gov.au/digitalarchive/ http://www.prov.vic.gov.au/digitalarchive/setManifest_1_0_0.xsd">
 <dam:electronic_transfer>
  <dam:created_timestamp>2026-12-20T02:47:03+00:00</dam:created_timestamp>
  <dam:agency_id>2876</dam:agency_id>
  <dam:series_type>VPRS</dam:series_type>
  <dam:series_number>13181</dam:series_number>
  <dam:job_id>TR 2026/0003</dam:job_id>
  <dam:consignment_type>P</dam:consignment_type>
  <dam:consignment_number>0001</dam:consignment_number>
  <dam:manifest_object_list>
   <dam:manifest_object_item>
    <dam:computer_filename>agenda.veo</dam:computer_filename>
    <dam:file_identifier>24/0001</dam:file_identifier>
    <dam:vers_record_identifier>AGENDA</dam:vers_record_identifier>
    <dam:veo_title>Agenda</dam:veo_title>
    <dam:veo_classification>Drainage Planning</dam:veo_classification>
    <dam:veo_access_category>Not for Release</dam:veo_access_category>
    <dam:veo_disposal_authority>Permanent</dam:veo_disposal_authority>
    <dam:veo_date_range>
     <dam:veo_start_date>2024-03-06T15:10+11:00</dam:veo_start_date>
     <dam:veo_end_date xsi:nil="true"/>
    </dam:veo_date_range>
    <dam:size_kb>9</dam:size_kb>
   </dam:manifest_object_item>
   <dam:manifest_object_item>
    <dam:computer_filename>budget.veo</dam:computer_filename>
    <dam:file_identifier>24/0001</dam:file_identifier>
    <dam:vers_record_identifier>BUDGET</dam:vers_record_identifier>
    <dam:veo_title>Budget</dam:veo_title>
    <dam:veo_classification>Drainage Planning</dam:veo_classification>
    <dam:veo_access_category>Not for Release</dam:veo_access_category>
    <dam:veo_disposal_authority>Permanent</dam:veo_disposal_authority>
    <dam:veo_date_range>
     <dam:veo_start_date>2024-03-06T15:10+11:00</dam:veo_start_date>
     <dam:veo_end_date xsi:nil="true"/>
    </dam:veo_date_range>
    <dam:size_kb>9</dam:size_kb>
   </dam:manifest_object_item>
  </dam:manifest_object_list>
 </dam:electronic_transfer>
</dam:set_manifest>
