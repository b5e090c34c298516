<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<dam:set_manifest xmlns:dam="http://www.prov.vic.gov.au/digitalarchive/"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.prov.vic.gov.au/digitalarchive/ http://www.prov.vic.gov.au/digitalarchive/setManifest_1_0_0.xsd">
 <dam:media_transfer>
  <dam:created_timestamp>2026-12-20T02:46:47+00:00</dam:created_timestamp>
  <dam:agency_id>2876</dam:agency_id>
  <dam:series_type>VPRS</dam:series_type>
  <dam:series_number>13181</dam:series_number>
  <dam:job_id>TR 2026/0001</dam:job_id>
  <dam:consignment_type>P</dam:consignment_type>
  <dam:consignment_number>0001</dam:consignment_number>
  <dam:manifest_object_list>
   <dam:manifest_object_item>
    <dam:computer_filename>letter.veo</dam:computer_filename>
    <dam:file_identifier>24/0001</dam:file_identifier>
    <dam:vers_record_identifier>LETTER</dam:vers_record_identifier>
    <dam:veo_title>Letter</dam:veo_title>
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
    <dam:computer_filename>memo.veo</dam:computer_filename>
    <dam:file_identifier>24/0001</dam:file_identifier>
    <dam:vers_record_identifier>MEMO</dam:vers_record_identifier>
    <dam:veo_title>Memo</dam:veo_title>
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
    <dam:computer_filename>notice.veo</dam:computer_filename>
    <dam:file_identifier>24/0001</dam:file_identifier>
    <dam:vers_record_identifier>NOTICE</dam:vers_record_identifier>
    <dam:veo_title>Notice</dam:veo_title>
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
  <dam:media_list>
   <dam:media_item>
    <dam:media_written_date>2026-12-20</dam:media_written_date>
    <dam:media_item_number>1</dam:media_item_number>
    <dam:media_item_total_number>1</dam:media_item_total_number>
    <dam:media_type>DVD</dam:media_type>
   </dam:media_item>
  </dam:media_list>
 </dam:media_transfer>
</dam:set_manifest>
